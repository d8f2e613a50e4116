"""Call native code in a child process, which can be stopped at any moment and prints nothing."""

import os
import threading
from collections.abc import Callable, Generator
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from satalign.deadline import Deadline, ExhaustedError
from satalign.processes.child import Child
from satalign.steps import finish

T = TypeVar("T")
Report = Callable[[Any], None]

_TURN = 0.05  # seconds


class DiedError(ExhaustedError):
    """The child ended without an answer."""


def steps_in_child(
    work: Callable[[Report], T], deadline: Deadline
) -> Generator[list[Any], None, T]:
    """Return what `work` returns, or raise `ExhaustedError`. No process is left behind.

    `work` gets a function to report with. Now and then this yields the reports since the last
    time, and the child stands still until it goes on.
    """
    deadline.check()
    with Child(partial(_serve, work)) as child:
        finished = False
        while not finished:
            reports, turn = [], Deadline(min(_TURN, deadline.remaining()))
            try:
                while not finished and not turn.expired() and child.pipe.poll(turn.remaining()):
                    finished, value = child.pipe.recv()
                    reports += [] if finished else [value]
            except (EOFError, ConnectionError):
                raise DiedError("the solver's process died") from None
            with child.suspended():
                yield reports
            if not finished:
                deadline.check()
    if isinstance(value, MemoryError):
        raise ExhaustedError("memory limit")
    if isinstance(value, Exception):
        raise value
    return value  # type: ignore[no-any-return]


def run_in_child(work: Callable[[], T], deadline: Deadline) -> T:
    """The same, for work that reports nothing."""
    return finish(steps_in_child(partial(_call, work), deadline))


def _call(work: Callable[[], T], _: Report) -> T:
    return work()


def _serve(work: Callable[[Report], object], pipe: Connection) -> None:
    def answer() -> None:
        try:
            pipe.send((True, work(lambda value: pipe.send((False, value)))))
        except Exception as error:
            pipe.send((True, error))

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # HiGHS keeps a pool of threads for each thread that calls it, and a fork leaves the pool
    # behind. A new thread gets a new pool.
    thread = threading.Thread(target=answer)
    thread.start()
    thread.join()
