"""Call a function many times in one child, which is replaced whenever it hangs or dies."""

import faulthandler
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Self

import psutil

from satalign.processes.child import Child
from satalign.processes.stopwatch import Stopwatch

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0  # lets a function that stops by itself say so
_UNTIMED_SECONDS = 60.0  # for imports


class StoppedError(Exception):
    """The call did not return: it met a `limit`, or its process died."""

    def __init__(self, what: str, *, limit: bool) -> None:
        super().__init__(what)
        self.limit = limit


class Sandbox:
    """`function` gets a paused stopwatch, which is held to `seconds`, and the argument."""

    def __init__(
        self, function: Callable[[Stopwatch, Any], Any], seconds: float, memory: int
    ) -> None:
        self._function, self._seconds, self._memory = function, seconds, memory
        self._child: Child | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)  # with the programs that it started
            self._child.stop()
            self._child = None

    def call(self, argument: object) -> Any:
        if self._child is None:
            self._watch = Stopwatch()
            self._child = Child(partial(_serve, partial(self._function, self._watch)), fork=True)
        child, before, start = self._child, self._watch.read(), time.monotonic()
        try:
            child.pipe.send(argument)
            while not child.pipe.poll(_POLL_SECONDS):
                late = self._watch.read() - before > self._seconds + _GRACE_SECONDS
                if late or time.monotonic() - start > self._seconds + _UNTIMED_SECONDS:
                    raise StoppedError(f"gave no answer within {self._seconds:g} s", limit=True)
                if psutil.Process(child.pid).memory_info().rss > self._memory:
                    raise StoppedError(f"took over {self._memory >> 20} MB", limit=True)
            return child.pipe.recv()
        except StoppedError:
            self.__exit__()
            raise
        except (EOFError, OSError, psutil.Error):
            self.__exit__()
            raise StoppedError(f"ended with {child.cause(spelled=True)}", limit=False) from None


def _serve(function: Callable[[Any], Any], pipe: Connection) -> None:
    os.setsid()
    faulthandler.disable()  # it may write to a stream of the parent's
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(function(pipe.recv()))
