"""The marking equations as plain functions. Engines use `TraceEquations`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from satalign.analysis.facts import Facts
from satalign.bounds.equations import TraceEquations
from satalign.bounds.potential import fractions
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.linear import Program, Terms
from satalign.model import Trace


def marking_equation_bound(facts: Facts, trace: Trace, deadline: Deadline) -> int:
    """A price that no alignment is below, from the numbers of moves alone.

    Raises `UnreachableError` if the equation has no solution. At a limit the bound is weaker.

    >>> from satalign.deadline import NEVER
    >>> from satalign.model import trace_system
    >>> facts = Facts(trace_system("ab"))
    >>> [bound(facts, ("b", "a"), NEVER) for bound in (marking_equation_bound, layered_bound)]
    [0, 2]
    """
    return _bound(facts, trace, deadline, TraceEquations.plain)


def layered_bound(facts: Facts, trace: Trace, deadline: Deadline) -> int:
    """A stronger bound, from one equation per gap. At a limit it is the plain one."""
    return _bound(facts, trace, deadline, TraceEquations.layered)


def _bound(
    facts: Facts, trace: Trace, deadline: Deadline, solve: Callable[[TraceEquations], Iterator[int]]
) -> int:
    bounds = [sum(map(facts.least_price, trace))]
    with suppress(ExhaustedError):
        for _ in solve(
            TraceEquations(facts, trace, lambda bound, _: bounds.append(bound), memory=800)
        ):
            deadline.check()
    return max(bounds)


def proved_bound(program: Program, prices: Terms, proposed: Sequence[float] | None) -> int | None:
    """The bound that multipliers near the proposed ones prove for any program of equations.

    If y·A ≤ c, then every x ≥ 0 with A·x = b has c·x ≥ y·A·x = y·b.

    >>> from satalign.encoding.linear import Row
    >>> program = Program()
    >>> program.require(Row({program.variable("x"): 3}, "=", 7))
    >>> [proved_bound(program, {0: 1}, [y]) for y in (0.33333333333, 0.5)]
    [3, None]
    """
    for whole, scale in () if proposed is None else fractions(np.array(proposed, float)):
        total, columns = 0, [0] * len(program.names)
        for y, row in zip(whole.tolist(), program.rows, strict=True):
            total += y * row.constant
            for variable, factor in row.terms.items():
                columns[variable] += y * factor
        if all(column <= prices.get(v, 0) * scale for v, column in enumerate(columns)):
            return max(0, -(-total // scale))
    return None
