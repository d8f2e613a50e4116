"""The marking equations as plain functions. `satalign.bounds` has the parts that engines use."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from satalign.analysis.facts import Facts
from satalign.bounds.equations import TraceEquations
from satalign.deadline import Deadline, ExhaustedError
from satalign.engines.interface import Progress
from satalign.model import Trace


def marking_equation_bound(facts: Facts, trace: Trace, deadline: Deadline) -> int:
    """A price that no alignment is below, from the numbers of moves alone.

    Raises `UnreachableError` if the equation has no solution. At a limit the bound is weaker.

    >>> from satalign.deadline import NEVER
    >>> from satalign.model import trace_system
    >>> facts = Facts(trace_system("ab"))
    >>> [marking_equation_bound(facts, tuple(trace), NEVER) for trace in ("a", "ba")]
    [1, 0]
    """
    return _bound(Progress(facts, trace, deadline), TraceEquations.plain)


def layered_bound(facts: Facts, trace: Trace, deadline: Deadline) -> int:
    """A stronger bound, from one equation per gap. At a limit it is the plain one.

    >>> from satalign.deadline import NEVER
    >>> from satalign.model import trace_system
    >>> layered_bound(Facts(trace_system("ab")), ("b", "a"), NEVER)
    2
    """
    return _bound(Progress(facts, trace, deadline), TraceEquations.layered)


def _bound(progress: Progress, solve: Callable[[TraceEquations], Iterator[int]]) -> int:
    with suppress(ExhaustedError):
        for _ in solve(progress.equations):
            progress.deadline.check()
    return progress.lower
