"""Random 3-SAT at the threshold, as reachability in a safe acyclic system."""

from random import Random

from reductions.families.family import Family, Planted
from reductions.problem import Search
from reductions.problems.cnf import SAT, Formula
from reductions.reduction import compose
from reductions.rules.mincostreach_to_align import SafeMinCostReachToAlign
from reductions.rules.reach_to_mincostreach import ReachToMinCostReach
from reductions.rules.sat_to_reach import SatToReach

SAT_AS_ALIGN = compose(SatToReach, ReachToMinCostReach, SafeMinCostReachToAlign)


def random_clause(variables: int, width: int, rng: Random) -> tuple[int, ...]:
    return tuple(rng.choice((x, -x)) for x in rng.sample(range(1, variables + 1), width))


def plant(variables: int, answer: bool, rng: Random) -> Planted:
    """Draw formulas until their own decider gives the answer; about half are satisfiable.

    With under three variables, clauses are shorter, and as few as can contradict each other.
    """
    count = round(4.26 * variables) if variables >= 3 else 2**variables
    while True:
        formula = Formula(random_clause(variables, min(3, variables), rng) for _ in range(count))
        if (SAT.solve(formula, Search(10**9)) is not None) == answer:
            return Planted(formula, 0 if answer else 1)


RANDOM_SAT = Family(
    name="random-3sat",
    summary="Random 3-SAT with SIZE variables at the threshold, as a safe acyclic system",
    sizes=(2, 4, 10, 25, 60, 120, 200),
    allowed=range(1, 251),  # beyond this, the decider takes minutes
    plant=plant,
    reduction=SAT_AS_ALIGN,
)
