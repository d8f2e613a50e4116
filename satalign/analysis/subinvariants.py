"""Bounds on places from sub-invariants: weightings of the tokens that no transition increases."""

from fractions import Fraction

from satalign.analysis.indexed import IndexedSystem
from satalign.deadline import Deadline
from satalign.solvers.linear import cone_point, matrix


def structural_bounds(
    system: IndexedSystem, known: list[int] | None, deadline: Deadline
) -> list[int] | None:
    """Bound every place, or improve on `known` bounds; `None` if some place stays unbounded.

    HiGHS only proposes the weightings. Each is checked in exact arithmetic.
    """
    effects = matrix(system.effect, len(system.places))
    bounds = dict(enumerate(known or ()))
    for place in system.places:
        if bounds.get(place, 2) <= 1:
            continue
        deadline.check()
        least = [(int(p == place), None) for p in system.places]
        proposal = cone_point(effects, system.initial, least, equal=False)
        if proposal is not None:
            for p, bound in _implied_bounds(system, proposal).items():
                bounds[p] = min(bound, bounds.get(p, bound))
        if place not in bounds:
            return None
    return [bounds[p] for p in system.places]


def _implied_bounds(system: IndexedSystem, proposal: list[float]) -> dict[int, int]:
    weights = {p: Fraction(y).limit_denominator(10_000) for p, y in enumerate(proposal) if y > 1e-4}
    for t in {t for p in weights for t in system.producers[p]}:
        if sum(weights.get(p, 0) * change for p, change in system.effect[t].items()) > 0:
            return {}
    total = sum(weight * system.initial[p] for p, weight in weights.items())
    return {p: int(total // weight) for p, weight in weights.items()}
