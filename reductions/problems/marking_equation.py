"""The paper's integer program: has a net's marking equation a solution within a cost?"""

from collections import Counter
from collections.abc import Iterator, Mapping
from math import lcm
from random import Random

from reductions.problem import Search
from reductions.problems.nets import PricedProblem
from satalign.analysis.indexed import IndexedSystem
from satalign.deadline import ExhaustedError
from satalign.errors import CheckError
from satalign.imports import load
from satalign.model import AcceptingSystem, FiringSequence, MinCostReach

Counts = Mapping[str, int]  # how often each transition fires

# HiGHS computes in floating point; its no is trusted only for small whole coefficients.
_LARGEST = 10_000


class MarkingEquationProblem(PricedProblem[Counts]):
    """The witness is a Parikh vector, which need not be that of any firing sequence."""

    name = "MarkingEquation"

    def solve(self, case: MinCostReach, search: Search) -> Counts | None:
        system, ids = IndexedSystem(case.system), [t.id for t in case.system.net.transitions]
        if not ids:
            return {} if system.initial == system.final else None
        search.spend(len(ids) * len(system.places) // 100)
        scale = lcm(case.threshold.denominator, *(c.denominator for c in case.costs.values()))
        rows = [[column.get(p, 0) for column in system.effect] for p in system.places]
        rows.append([int(case.costs.get(id, 0) * scale) for id in ids])
        change = [system.final[p] - system.initial[p] for p in system.places]
        upper = [*change, int(case.threshold * scale)]
        if any(abs(number) > _LARGEST for row in (*rows, upper) for number in row):
            raise ExhaustedError("the numbers are too large for a floating-point solver")
        result = load("scipy.optimize").milp(
            search.order(range(1, len(ids) + 1)),  # any objective will do; each favours its own
            constraints=(rows, [*change, 0], upper),
            integrality=1,
            options={"node_limit": max(1, search.steps // 100)},
        )
        if result.x is not None:
            return {id: round(x) for id, x in zip(ids, result.x, strict=True)}
        if result.status != 2:
            raise ExhaustedError(result.message)
        return None

    def check(self, case: MinCostReach, witness: Counts) -> None:
        system, tokens = case.system, Counter(dict(case.system.initial))
        for id, times in witness.items():
            if times < 0:
                raise CheckError(f"transition {id!r} fires {times} times")
            transition = system.net.transition(id)
            tokens.update({p: times * weight for p, weight in transition.postset.items()})
            tokens.subtract({p: times * weight for p, weight in transition.preset.items()})
        if tokens != Counter(dict(system.final)):
            raise CheckError("the counts do not solve the marking equation")
        cost = sum(times * case.costs.get(id, 0) for id, times in witness.items())
        if cost > case.threshold:
            raise CheckError(f"the counts cost {cost}, above the threshold {case.threshold}")

    def tiny(self) -> Iterator[MinCostReach]:
        return map(_finite, super().tiny())

    def random(self, rng: Random) -> MinCostReach:
        return _finite(super().random(rng))


def _finite(case: MinCostReach) -> MinCostReach:
    """Charge for tokens from nowhere, or no search through markings could confirm a no."""
    charged = {t.id: 1 for t in case.system.net.transitions if not t.preset}
    return MinCostReach(case.system, {**case.costs, **charged}, case.threshold)


def in_topological_order(system: AcceptingSystem, counts: Counts) -> FiringSequence:
    """In an acyclic net, this order fires any solution of the marking equation."""
    order = IndexedSystem(system).topological_order
    if order is None:
        raise CheckError("the net has a cycle")
    ids = [system.net.transitions[t].id for t in order]
    return tuple(id for id in ids for _ in range(counts.get(id, 0)))


MARKING_EQUATION = MarkingEquationProblem()
