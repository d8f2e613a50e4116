"""The cheapest round trip that visits each city twice: MinCostReach on a 2-bounded system."""

from fractions import Fraction
from itertools import pairwise
from random import Random

from reductions.families.family import Family, Planted
from reductions.rules.mincostreach_to_align import MinCostReachToAlign
from satalign.model import AcceptingSystem, MinCostReach, Net, Transition

_UNIT = Fraction(1, 6)  # every cost is a multiple of it
_TOLL = Fraction(1, 2)


def plant(cities: int, answer: bool, rng: Random) -> Planted:
    """A road costs a fee to leave its start, a fee to enter its end, and perhaps a toll.

    Every trip pays the same fees. Each road between regions has a toll, so a trip pays at least
    one for each region. The planted trip pays no more: it circles each region twice, on free
    roads. The marking equation allows those circles with no road between them, and pays no toll.
    """
    count = max(2, cities // 5)
    regions = [range(first, cities, count) for first in range(count)]
    trip = [city for region in regions for city in (*region, *region)]
    tolls = {(a, b): _TOLL * (a % count != b % count) for a, b in pairwise([*trip, 0])}
    for a in range(cities):
        for b in rng.sample(range(cities), min(3, cities)):
            tolls.setdefault((a, b), _TOLL * (a % count != b % count) + _UNIT * rng.randrange(2))
    leave, enter = ([_UNIT * rng.randint(1, 9) for _ in range(cities)] for _ in range(2))
    roads = {
        Transition(f"go{a}.{b}", "go", [f"at{a}", f"due{b}"], [f"at{b}", f"done{b}"]): (
            leave[a] + enter[b] + toll
        )
        for (a, b), toll in tolls.items()
    }
    initial, final = (
        {"at0": 1} | {f"{visits}{city}": 2 for city in range(cities)} for visits in ("due", "done")
    )
    optimum = 2 * sum(leave) + 2 * sum(enter) + count * _TOLL
    source = MinCostReach(
        AcceptingSystem(Net(roads), initial, final),
        {road.id: cost for road, cost in roads.items()},
        optimum if answer else optimum - _UNIT,
    )
    return Planted(source, optimum)


TOUR = Family(
    name="cheapest-tour",
    summary="A cheapest round trip through SIZE cities, with rational costs, on a bounded system",
    sizes=(2, 5, 8, 12, 20, 40, 80),
    allowed=range(2, 5001),
    plant=plant,
    reduction=MinCostReachToAlign,
    classes=("bounded",),
)
