"""Linear programs over the natural numbers, with exact coefficients."""

import operator
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, repeat
from typing import Literal, NamedTuple

from satalign import limits
from satalign.deadline import ExhaustedError
from satalign.model import Alignment, Move

# About 500 MB in HiGHS or Z3.
MOST_TERMS = 1_000_000
MOST_MOVES = 10_000_000

_SENSES: dict[str, Callable[[int, int], bool]]
_SENSES = {"=": operator.eq, "<=": operator.le, ">=": operator.ge}

Terms = dict[int, int]  # the coefficient of each variable


class Row(NamedTuple):
    """A linear constraint. With a `guard`, it binds only while that variable is positive."""

    terms: Terms
    sense: Literal["=", "<=", ">="]
    constant: int
    guard: int | None = None

    def holds(self, values: Mapping[int, int]) -> bool:
        """Check the row exactly. A variable without a value is 0."""
        if self.guard is not None and not values.get(self.guard):
            return True
        total = sum(factor * values.get(variable, 0) for variable, factor in self.terms.items())
        return _SENSES[self.sense](total, self.constant)


class Program:
    """Minimise the total price. Variables are numbered from 0, and none is negative."""

    def __init__(self, room: int = MOST_TERMS) -> None:
        self.names: list[str] = []
        self.most: dict[int, int] = {}  # for those that have an upper bound
        self.prices: Terms = {}
        self.rows: list[Row] = []
        self._room = min(room, limits.FORMULA_SIZE.maximum)

    def variable(self, name: str, price: int = 0, *, most: int | None = None) -> int:
        number = len(self.names)
        self.names.append(name)
        if price:
            self.prices[number] = price
        if most is not None:
            self.most[number] = most
        return number

    def require(self, row: Row) -> None:
        self._room -= len(row.terms) + 1
        if self._room < 0:
            raise ExhaustedError("formula size limit")
        self.rows.append(row)

    def price(self, values: Mapping[int, int]) -> int:
        return sum(self.prices.get(variable, 0) * value for variable, value in values.items())

    def size(self) -> dict[str, int]:
        return {"variables": len(self.names), "constraints": len(self.rows)}


def terms_within(memory: int) -> int:
    """The room for a program in so many MB."""
    return min(MOST_TERMS, memory * 2000)


def spell(steps: Sequence[tuple[int, Move]], values: Mapping[int, int]) -> Alignment:
    """Make each step's move as many times as its variable says."""
    counts = [max(0, values.get(variable, 0)) for variable, _ in steps]
    if sum(counts) > MOST_MOVES:
        raise ExhaustedError("alignment length limit")
    return tuple(chain.from_iterable(map(repeat, (move for _, move in steps), counts)))
