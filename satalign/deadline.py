"""Limits on one piece of work."""

import math

from satalign.imports import clock


class ExhaustedError(Exception):
    """The work ran out of time or room. Engines turn this into an unproved answer."""


class Deadline:
    """A moment on the wall clock, `seconds` from now, imports aside; never, for `None`."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else clock() + seconds

    def remaining(self) -> float:
        """Seconds left: 0 once expired, infinite without a limit."""
        return max(0.0, self._end - clock())

    def part(self, fraction: float) -> "Deadline":
        """An earlier deadline, after this fraction of the time that is left."""
        return Deadline(self.remaining() * fraction)

    def expired(self) -> bool:
        return clock() >= self._end

    def check(self) -> None:
        if clock() >= self._end:
            raise ExhaustedError("time limit")


NEVER = Deadline()
