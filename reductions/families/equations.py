"""0/1 equations with about one solution, which only exponential work is known to find or refute."""

from collections.abc import Iterator
from random import Random

from reductions.families.family import Family, Planted, PlantedLog
from reductions.families.words import miscounted
from reductions.problem import Search
from reductions.problems.equations import EQUATIONS, Equations
from reductions.reduction import compose
from reductions.rules.equations_to_acyclic import EquationsToAcyclic
from reductions.rules.equations_to_shuffle import EquationsToShuffle
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem
from satalign.model import Trace

_MOST_COLUMNS = 50  # beyond this, deciding a no takes gigabytes


def sparse_columns(count: int, rows: int, weight: int, rng: Random) -> list[list[int]]:
    """Each column has a 1 in `weight` of the rows."""
    ones = [rng.sample(range(rows), weight) for _ in range(count)]
    return [[int(row in column) for row in range(rows)] for column in ones]


def with_answer(columns: list[list[int]], answer: bool, rng: Random) -> Equations | None:
    """The goal of a yes is the sum of a random half of the columns.

    That of a no is such a sum with one unit moved to another row, which meeting in the middle
    has shown that no columns have. Returns `None` if the one that was tried is no no.
    """
    system = Equations(columns, [0] * len(columns[0]))
    goal = list(system.sum_of(rng.sample(range(len(columns)), len(columns) // 2)))
    if answer:
        return Equations(columns, goal)
    source, target = rng.sample(range(len(goal)), 2)
    goal[source], goal[target] = goal[source] - 1, goal[target] + 1
    if goal[source] < 0 or goal[target] > system.sum_of(range(len(columns)))[target]:
        return None
    case = Equations(columns, goal)
    return case if EQUATIONS.solve(case, Search(10**9)) is None else None


def shape(size: int) -> tuple[int, int]:
    """The rows, and the ones in a column. With fewer rows, there are many solutions."""
    rows = max(4, -(-3 * size // 8))
    return rows, min(7, rows // 2)


def plant_shuffle(size: int, answer: bool, rng: Random) -> Planted:
    while not (case := with_answer(sparse_columns(size, *shape(size), rng), answer, rng)):
        pass
    return Planted(case)


def plant_log(size: int, rng: Random) -> PlantedLog:
    columns = sparse_columns(size, *shape(size), rng)

    def traces() -> Iterator[tuple[Trace, int]]:
        while True:
            fitting = with_answer(columns, True, rng)
            assert fitting is not None
            yield miscounted(EquationsToShuffle(fitting).target().word, rng)

    return PlantedLog(with_answer(columns, True, rng), traces())


def plant_market_split(size: int, answer: bool, rng: Random) -> Planted:
    """A row of numbers below 100 fixes about eight of the columns."""
    rows = max(2, -(-size // 8))
    while True:
        columns = [[rng.randrange(100) for _ in range(rows)] for _ in range(size)]
        if case := with_answer(columns, answer, rng):
            return Planted(case)


EQUATION_SHUFFLE = Family(
    name="equation-shuffle",
    summary="0/1 equations in SIZE unknowns, as a shuffle on a safe, sound, acyclic T-system",
    sizes=(2, 8, 16, 24, 32, 40, 48),
    allowed=range(2, _MOST_COLUMNS + 1),
    plant=plant_shuffle,
    reduction=compose(EquationsToShuffle, ShuffleToTSystem),
    plant_log=plant_log,
)
MARKET_SPLIT = Family(
    name="market-split",
    summary="Market split equations in SIZE unknowns, as a bounded acyclic system with arc weights",
    sizes=(2, 12, 16, 24, 32, 40, 48),
    allowed=range(2, _MOST_COLUMNS + 1),
    plant=plant_market_split,
    reduction=EquationsToAcyclic,
)
