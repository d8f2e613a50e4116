"""Run native code in a child process, which can be stopped at any moment and prints nothing."""

import os
import signal
import threading
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn, TypeVar

from satalign.deadline import Deadline, ExhaustedError

T = TypeVar("T")

_GRACE = 0.3  # seconds in which work that watches the same deadline may still report
_POLL = 0.01


def run_in_child(work: Callable[[], T], deadline: Deadline) -> T:
    """Return what `work` returns, or raise `ExhaustedError`. No process is left behind.

    Without `fork`, as on Windows, the work runs in this process and has to stop by itself.
    """
    if not hasattr(os, "fork"):
        return work()
    parent = os.getpid()
    receiver, sender = Pipe(duplex=False)
    with receiver, sender:
        with warnings.catch_warnings():
            # Python warns of other threads, but the child needs none of their locks.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child == 0:
            _serve(work, sender, parent)
        try:
            sender.close()
            while not receiver.poll(_POLL):
                if deadline.expired() and not receiver.poll(_GRACE):
                    raise ExhaustedError("time limit")
            answer: T | Exception = receiver.recv()
        except (EOFError, MemoryError):
            raise ExhaustedError("the solver's process died") from None
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    if isinstance(answer, MemoryError):
        raise ExhaustedError("memory limit")
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve(work: Callable[[], object], sender: Connection, parent: int) -> NoReturn:
    def report() -> None:
        try:
            sender.send(work())
        except Exception as error:
            sender.send(error)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        # HiGHS keeps a pool of threads for each thread that calls it, and a fork leaves the pool
        # behind. A new thread gets a new pool, and frees this one to see if the parent is killed.
        thread = threading.Thread(target=report, daemon=True)
        thread.start()
        while thread.is_alive() and os.getppid() == parent:
            thread.join(_POLL)
    finally:
        os._exit(0)
