"""Lower bounds from the marking equation over the reals, true on any net.

HiGHS only proposes multipliers for the equations. A bound counts once they pass a check in
exact arithmetic, so rounding can weaken a bound, but never make it wrong.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from satalign.analysis.facts import Facts
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.equations import Layers, marking_equation
from satalign.encoding.linear import Program, Terms
from satalign.engines.highs import multipliers
from satalign.model import Trace

_LAYERED_TERMS = 250_000  # past this, the simplex method may take minutes
_LARGEST_PRICE = 1 << 24
_DENOMINATORS = (1 << 7, 1 << 14, 1 << 21)


def marking_equation_bound(facts: Facts, trace: Trace, deadline: Deadline) -> int:
    """A price that no alignment is below, from the numbers of moves alone.

    Raises `UnreachableError` if the equation has no solution. At a limit the bound is weaker.

    >>> from satalign.deadline import NEVER
    >>> from satalign.model import trace_system
    >>> facts = Facts(trace_system("ab"))
    >>> [marking_equation_bound(facts, tuple(trace), NEVER) for trace in ("a", "ba")]
    [1, 0]
    """
    try:
        program = marking_equation(facts, trace)
        bound = _least_price(program, deadline)
        if bound is not None:
            return bound
        # Farkas's lemma: a positive bound on the price 0 shows that there is no solution.
        if proved_bound(program, {}, multipliers(program, {}, deadline, elastic=True)):
            raise facts.unreachable("the marking equation has no solution")
    except (ExhaustedError, OverflowError):
        pass
    return sum(map(facts.least_price, trace))


def layered_bound(facts: Facts, trace: Trace, deadline: Deadline) -> int:
    """A stronger bound, from one equation per gap. At a limit it is the plain one.

    >>> from satalign.deadline import NEVER
    >>> from satalign.model import trace_system
    >>> layered_bound(Facts(trace_system("ab")), ("b", "a"), NEVER)
    2
    """
    try:
        bound = _least_price(Layers(facts, trace, deadline, room=_LAYERED_TERMS).program, deadline)
    except (ExhaustedError, OverflowError):
        bound = None
    return marking_equation_bound(facts, trace, deadline) if bound is None else bound


def _least_price(program: Program, deadline: Deadline) -> int | None:
    # Prices that are rounded down to a coarser unit still give a lower bound.
    unit = math.gcd(*program.prices.values()) or 1
    unit *= 1 + max(program.prices.values(), default=0) // (unit * _LARGEST_PRICE)
    prices = {variable: price // unit for variable, price in program.prices.items()}
    bound = proved_bound(program, prices, multipliers(program, prices, deadline))
    return None if bound is None else bound * unit


def proved_bound(program: Program, prices: Terms, proposed: Sequence[float] | None) -> int | None:
    """The bound that multipliers near the proposed ones prove, or `None` if they prove none.

    If y·A ≤ c, then every x ≥ 0 with A·x = b has c·x ≥ y·A·x = y·b.
    """
    if proposed is None:
        return None
    for denominator in _DENOMINATORS:
        nearest = {y: Fraction(y).limit_denominator(denominator) for y in set(proposed)}
        scale = math.lcm(*{y.denominator for y in nearest.values()})
        if scale.bit_length() > 512:  # noise, not the fractions of a vertex
            break
        scaled = {y: int(exact * scale) for y, exact in nearest.items()}
        total, columns = 0, [0] * len(program.names)
        for y, row in zip(map(scaled.__getitem__, proposed), program.rows, strict=True):
            total += y * row.constant
            for variable, factor in row.terms.items():
                columns[variable] += y * factor
        if all(column <= prices.get(v, 0) * scale for v, column in enumerate(columns)):
            return max(0, -(-total // scale))
    return None
