"""The pigeonhole principle, whose refutations by resolution are exponentially long."""

from itertools import combinations
from random import Random

from reductions.families.family import Family, Planted
from reductions.families.random_sat import SAT_AS_ALIGN
from reductions.problems.cnf import Formula


def plant(holes: int, answer: bool, rng: Random) -> Planted:
    """As many pigeons as holes for a yes, and one more for a no."""
    pigeons = [range(p * holes + 1, (p + 1) * holes + 1) for p in range(holes + (not answer))]
    apart = [(-x, -y) for hole in zip(*pigeons, strict=True) for x, y in combinations(hole, 2)]
    return Planted(Formula([*pigeons, *apart]), 0 if answer else 1)


PIGEONHOLE = Family(
    name="pigeonhole",
    summary="Pigeons in SIZE holes, as a safe acyclic system",
    sizes=(1, 2, 4, 6, 8, 11, 15),
    allowed=range(1, 41),
    plant=plant,
    reduction=SAT_AS_ALIGN,
)
