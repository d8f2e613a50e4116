"""Work that can be paused: a generator that yields how much it has done since its last pause.

Work is counted in operations, weighted so that one unit takes about a microsecond. Unlike the
clock it is the same in every run, so it can decide whose turn it is without changing an answer.
"""

from collections.abc import Generator, Iterator
from typing import Any, TypeVar

T = TypeVar("T")
Steps = Generator[int, None, T]


def finish(steps: Generator[Any, None, T]) -> T:
    """Go on to the end, and return the result."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]


def at_most(steps: Iterator[int], work: float) -> Steps[bool]:
    """Go on for about so much work, and say whether that was the end. If not, it can resume."""
    for done in steps:
        yield done
        if (work := work - done) <= 0:
            return False
    return True
