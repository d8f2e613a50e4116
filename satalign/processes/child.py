"""A child process with a pipe to it. It ignores Ctrl-C, and never outlives its parent."""

import ctypes
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.reduction import ForkingPickler
from typing import Any, Self

from satalign.imports import load

FORKS = sys.platform == "linux"  # a fork is quick, but safe only there
_POLL = 0.05
_SET_DEATH_SIGNAL = 1  # from <linux/prctl.h>


class _Portable(partial[object]):
    """Pickled by `multiprocessing`, which unlike loky can pass on shared memory."""

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (
            bytes(ForkingPickler.dumps(partial(self.func, *self.args, **self.keywords))),
        )


class Child:
    """Runs `serve(pipe)`. Where it cannot be forked, loky starts a new interpreter for it.

    loky does not run the caller's script again, so that needs no main guard.
    """

    def __init__(self, serve: Callable[[Connection], object], *, fork: bool = False) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        context: Any = (
            multiprocessing.get_context("fork")
            if FORKS or fork
            else load("loky.backend").get_context()
        )
        self._process = context.Process(target=_main, args=(_Portable(serve), theirs, os.getpid()))
        with theirs, _starting():
            self._process.start()
        self.pid: int = self._process.pid

    @property
    def alive(self) -> bool:
        return bool(self._process.is_alive())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        with interrupts_held():
            if self.alive:
                os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            self._process.join()
            self.pipe.close()

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Take the processor from it. Only on Linux, where it dies with its parent even so."""
        if sys.platform == "linux":
            os.kill(self.pid, signal.SIGSTOP)
        yield
        if sys.platform == "linux":
            os.kill(self.pid, signal.SIGCONT)

    def cause(self, *, spelled: bool = False) -> str:
        """How the process ended, once it is stopped."""
        code = self._process.exitcode
        if code >= 0:
            return f"exit status {code}"
        return f"signal {-code}" + (f" ({signal.strsignal(-code)})" if spelled else "")


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C. A process that starts meanwhile inherits this, and keeps it for good."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _starting() -> Iterator[None]:
    # A daemon, such as the worker of a pool, may not have children lest they be orphaned.
    # Ours end with it.
    this = multiprocessing.current_process()
    daemon, this.daemon = this.daemon, False
    try:
        with warnings.catch_warnings(), interrupts_held():
            # Python warns of other threads at a fork, but the child needs none of their locks.
            warnings.simplefilter("ignore", DeprecationWarning)
            yield
    finally:
        this.daemon = daemon


def prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


def _main(serve: Callable[[Connection], object], pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":  # which works even while native code holds the GIL
        prctl(_SET_DEATH_SIGNAL, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    serve(pipe)


def _die_with(parent: int) -> None:
    while load("psutil").pid_exists(parent):
        time.sleep(_POLL)
    os._exit(1)
