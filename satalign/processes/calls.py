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
Pause = Callable[[Any], None]

_POLL = 0.02


class DiedError(ExhaustedError):
    """The child ended without an answer."""


def steps_in_child(work: Callable[[Pause], T], deadline: Deadline) -> Generator[Any, None, T]:
    """Return what `work` returns, or raise `ExhaustedError`. No process is left behind.

    `work` gets a function that has its argument yielded here, and waits until this goes on.
    """
    deadline.check()
    with Child(partial(_serve, work)) as child:
        while True:
            try:
                while not child.pipe.poll(min(_POLL, deadline.remaining())):
                    deadline.check()
                finished, value = child.pipe.recv()
                if finished:
                    break
                yield value
                child.pipe.send(None)
            except (EOFError, ConnectionError):
                raise DiedError("the solver's process died") from None
    if isinstance(value, MemoryError):
        raise ExhaustedError("memory limit")
    if isinstance(value, Exception):
        raise value
    return value  # type: ignore[no-any-return]


def run_in_child(work: Callable[[], T], deadline: Deadline) -> T:
    """The same, for work that never pauses."""
    return finish(steps_in_child(partial(_unpaused, work), deadline))


def _unpaused(work: Callable[[], T], pause: Pause) -> T:
    return work()


def _serve(work: Callable[[Pause], object], pipe: Connection) -> None:
    def pause(value: object) -> None:
        pipe.send((False, value))
        pipe.recv()

    def report() -> None:
        try:
            pipe.send((True, work(pause)))
        except Exception as error:
            pipe.send((True, error))

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # HiGHS keeps a pool of threads for each thread that calls it, and a fork leaves the pool
    # behind. A new thread gets a new pool.
    thread = threading.Thread(target=report)
    thread.start()
    thread.join()
