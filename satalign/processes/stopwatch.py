"""The clock of a run, which a second process can read."""

import mmap
import time
from collections.abc import Iterator
from contextlib import contextmanager

from satalign.imports import clock

_BANKED, _RUNNING_SINCE = 0, 1


class Stopwatch:
    """Counts the seconds in which it is not paused, late imports aside. It starts paused.

    Its state lies in shared memory, so the process that made it can read it after a fork.
    """

    def __init__(self) -> None:
        self._shared = memoryview(mmap.mmap(-1, 16)).cast("d")
        self._pauses, self._resumed = 1, 0.0

    def resume(self) -> None:
        self._pauses -= 1
        if not self._pauses:
            self._shared[_RUNNING_SINCE] = time.monotonic()
            self._resumed = clock()

    def pause(self) -> None:
        if not self._pauses:
            lap = clock() - self._resumed
            self._shared[_RUNNING_SINCE] = 0.0
            self._shared[_BANKED] += lap
        self._pauses += 1

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()

    def read(self) -> float:
        """Exact while paused. While running, the imports of this lap are not yet taken off."""
        # In this order, a pause between the two reads cannot count the lap twice.
        banked = self._shared[_BANKED]
        since = self._shared[_RUNNING_SINCE]
        return banked + (time.monotonic() - since if since else 0.0)
