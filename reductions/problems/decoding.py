"""Syndrome decoding: do at most so many columns add up to a syndrome, modulo 2?"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations_with_replacement
from operator import xor
from pathlib import Path
from random import Random

from reductions.problem import Json, Problem, Search
from reductions.problems import fields
from reductions.problems.equations import Chosen
from reductions.problems.sequences import replaced, without_one
from satalign.errors import CheckError, InputError

Rows = frozenset[int]  # a vector over two elements, as the rows in which it has a 1

_SOLUTIONS_PER_STEP = 16


@dataclass(frozen=True)
class Decoding:
    columns: tuple[Rows, ...]
    syndrome: Rows
    most: int

    def __post_init__(self) -> None:
        if min([self.most, *self.rows()]) < 0:
            raise InputError("neither a row nor the number of columns may be negative")

    def rows(self) -> list[int]:
        return sorted(self.syndrome.union(*self.columns))

    def sum_of(self, chosen: Iterable[int]) -> Rows:
        return reduce(xor, (self.columns[i] for i in chosen), frozenset[int]())


def solutions(case: Decoding, order: Iterable[int]) -> tuple[int, list[int]] | None:
    """One solution and a basis of the differences between solutions, as masks of columns."""
    pivots: dict[int, tuple[Rows, int]] = {}

    def eliminate(rows: Rows, mask: int) -> tuple[Rows, int]:
        while rows and max(rows) in pivots:
            other, used = pivots[max(rows)]
            rows, mask = rows ^ other, mask ^ used
        return rows, mask

    kernel = []
    for i in order:
        rows, mask = eliminate(case.columns[i], 1 << i)
        if rows:
            pivots[max(rows)] = rows, mask
        else:
            kernel.append(mask)
    left, mask = eliminate(case.syndrome, 0)
    return None if left else (mask, kernel)


def lightest(case: Decoding, search: Search) -> Chosen | None:
    """The fewest columns that give the syndrome, by going through all solutions."""
    if (found := solutions(case, search.order(range(len(case.columns))))) is None:
        return None
    first, kernel = found
    search.spend(1 + (1 << len(kernel)) // _SOLUTIONS_PER_STEP)
    some, others = [first], [0]
    for number, mask in enumerate(kernel):
        half = some if number % 2 else others
        half += [mask ^ earlier for earlier in half]
    best = min((min(map(a.__xor__, others), key=int.bit_count) for a in some), key=int.bit_count)
    return frozenset(i for i in range(len(case.columns)) if best >> i & 1)


class DecodingProblem(Problem[Decoding, Chosen]):
    """NP-complete (Berlekamp, McEliece and van Tilborg, 1978), even if some solution is sure.

    >>> columns = frozenset([0]), frozenset([1]), frozenset([0, 1])
    >>> DECODING.solve(Decoding(columns, frozenset([0, 1]), 1), Search())
    frozenset({2})
    """

    name = "SyndromeDecoding"
    requires = ("solvable",)

    def solve(self, case: Decoding, search: Search) -> Chosen | None:
        best = lightest(case, search)
        return best if best is not None and len(best) <= case.most else None

    def check(self, case: Decoding, witness: Chosen) -> None:
        if not witness <= set(range(len(case.columns))) or case.sum_of(witness) != case.syndrome:
            raise CheckError(f"the columns {sorted(witness)} do not add up to the syndrome")
        if len(witness) > case.most:
            raise CheckError(f"{len(witness)} columns are more than {case.most}")

    def classes(self, case: Decoding, names: Sequence[str]) -> Mapping[str, bool | None]:
        solvable = solutions(case, range(len(case.columns))) is not None
        return {name: {"solvable": solvable}.get(name) for name in names}

    def size(self, case: Decoding) -> int:
        return sum(1 + len(rows) for rows in (*case.columns, case.syndrome))

    def tiny(self) -> Iterator[Decoding]:
        """Up to two columns of two rows."""
        vectors = list(map(frozenset[int], [(), (0,), (1,), (0, 1)]))
        for count in range(3):
            for columns in combinations_with_replacement(vectors, count):
                yield from (Decoding(columns, s, most) for s in vectors for most in range(3))

    def random(self, rng: Random) -> Decoding:
        rows = range(rng.randint(2, 3))
        columns = [frozenset(rng.sample(rows, rng.randint(1, 2))) for _ in range(rng.randint(2, 4))]
        case = Decoding(tuple(columns), frozenset(), rng.randint(0, 2))
        return replace(case, syndrome=case.sum_of(rng.sample(range(len(columns)), 2)))

    def shrink(self, case: Decoding) -> Iterator[Decoding]:
        yield from (replace(case, columns=tuple(rest)) for rest in without_one(case.columns))
        for row in case.rows():
            columns = tuple(column - {row} for column in case.columns)
            yield Decoding(columns, case.syndrome - {row}, case.most)
        for i, column in enumerate(case.columns):
            for row in sorted(column):
                yield replace(case, columns=tuple(replaced(case.columns, i, column - {row})))
        if case.most:
            yield replace(case, most=case.most - 1)

    def to_json(self, case: Decoding) -> Json:
        columns = list(map(sorted, case.columns))
        return {"columns": columns, "syndrome": sorted(case.syndrome), "most": case.most}

    def from_json(self, data: Json, folder: Path) -> Decoding:
        fields.expect(data, ["columns", "syndrome", "most"])
        columns = fields.typed(data["columns"], list, '"columns"')
        return Decoding(
            tuple(frozenset(fields.list_of(column, int, "a column")) for column in columns),
            frozenset(fields.list_of(data["syndrome"], int, '"syndrome"')),
            fields.typed(data["most"], int, '"most"'),
        )


DECODING = DecodingProblem()
