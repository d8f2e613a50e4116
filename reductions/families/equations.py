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

SWAPS = 300
_MOST_COLUMNS = 50  # beyond this, deciding a no takes gigabytes


def sparse_columns(count: int, rows: int, weight: int, rng: Random) -> list[list[int]]:
    """Each column has a 1 in `weight` of the rows."""
    ones = [rng.sample(range(rows), weight) for _ in range(count)]
    return [[int(row in column) for row in range(rows)] for column in ones]


def central_sum(columns: list[list[int]], swaps: int, rng: Random) -> list[int]:
    """The sum of half of the columns, brought near half of the total by trying so many swaps.

    Further out, linear programs cut off most of the search.
    """
    order, half = rng.sample(columns, len(columns)), len(columns) // 2
    total = list(map(sum, zip(*columns, strict=True)))
    goal = list(map(sum, zip(*order[:half], strict=True)))

    def distance(vector: list[int]) -> int:
        return sum((2 * part - whole) ** 2 for part, whole in zip(vector, total, strict=True))

    for _ in range(swaps):
        i, j = rng.randrange(half), rng.randrange(half, len(order))
        swapped = [n - out + new for n, out, new in zip(goal, order[i], order[j], strict=True)]
        if distance(swapped) <= distance(goal):
            goal, order[i], order[j] = swapped, order[j], order[i]
    return goal


def with_answer(
    columns: list[list[int]], answer: bool, rng: Random, swaps: int = SWAPS
) -> Equations | None:
    """The goal of a yes is a central sum of columns.

    That of a no is such a sum with one unit moved to another row, which meeting in the middle
    has shown that no columns have. Returns `None` if the one that was tried has a solution.
    """
    goal = central_sum(columns, swaps, rng)
    if answer:
        return Equations(columns, goal)
    source, target = rng.sample(range(len(goal)), 2)
    goal[source], goal[target] = goal[source] - 1, goal[target] + 1
    if goal[source] < 0 or goal[target] > sum(column[target] for column in columns):
        return None
    case = Equations(columns, goal)
    return case if EQUATIONS.solve(case, Search(10**9)) is None else None


def shape(size: int) -> tuple[int, int]:
    """The rows, and the ones in a column. With fewer rows, there are many solutions."""
    rows = max(4, size // 2 + 1)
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
