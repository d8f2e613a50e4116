"""3-Partition: can numbers be grouped into triples of equal sum?"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from pathlib import Path
from random import Random

from reductions.problem import Json, Problem, Search
from reductions.problems import fields
from satalign.errors import CheckError, InputError

Triples = tuple[frozenset[int], ...]  # of positions in the list of sizes


@dataclass(frozen=True)
class ThreePartition:
    """3m sizes with sum mB, each strictly between B/4 and B/2: only a triple can sum to B."""

    sizes: tuple[int, ...]

    def __post_init__(self) -> None:
        count, total = len(self.sizes), sum(self.sizes)
        if not count or count % 3:
            raise InputError(f"the number of sizes must be a positive multiple of 3, not {count}")
        if total % (count // 3):
            raise InputError(f"the sum {total} cannot be shared among {count // 3} triples")
        for size in self.sizes:
            if not 2 * size < self.bound < 4 * size:
                raise InputError(
                    f"the size {size} is not strictly between a quarter and a half of "
                    f"{self.bound}, the sum of a triple"
                )

    @property
    def bound(self) -> int:
        return 3 * sum(self.sizes) // len(self.sizes)


def _valid(candidates: Iterable[Iterable[int]]) -> Iterator[ThreePartition]:
    for sizes in candidates:
        with suppress(InputError):
            yield ThreePartition(tuple(sizes))


class PartitionProblem(Problem[ThreePartition, Triples]):
    name = "3-Partition"

    def solve(self, case: ThreePartition, search: Search) -> Triples | None:
        sizes, bound = case.sizes, case.bound
        stack: list[tuple[tuple[int, ...], Triples]] = [
            (tuple(search.order(range(len(sizes)))), ())
        ]
        while stack:
            left, triples = stack.pop()
            if not left:
                return triples
            for pair in combinations(left[1:], 2):
                search.spend()
                if sum(sizes[i] for i in (left[0], *pair)) == bound:
                    search.spend(len(left) // 10)
                    rest = tuple(i for i in left[1:] if i not in pair)
                    stack.append((rest, (*triples, frozenset((left[0], *pair)))))
        return None

    def check(self, case: ThreePartition, witness: Triples) -> None:
        if sorted(i for triple in witness for i in triple) != list(range(len(case.sizes))):
            raise CheckError("the groups do not hold each item exactly once")
        for triple in witness:
            if sum(case.sizes[i] for i in triple) != case.bound:
                raise CheckError(f"the items {sorted(triple)} do not sum to {case.bound}")

    def size(self, case: ThreePartition) -> int:
        """The sizes count in unary: the problem is strongly NP-complete."""
        return sum(case.sizes)

    def tiny(self) -> Iterator[ThreePartition]:
        """One or two triples of sizes up to 7."""
        for count in (3, 6):
            yield from _valid(combinations_with_replacement(range(1, 8), count))

    def random(self, rng: Random) -> ThreePartition:
        triples, bound = rng.randint(2, 3), rng.randint(13, 30)
        while True:
            sizes = [rng.randint(bound // 4 + 1, (bound - 1) // 2) for _ in range(3 * triples - 1)]
            for case in _valid([[*sizes, triples * bound - sum(sizes)]]):
                return case

    def stretched(self, rng: Random) -> ThreePartition:
        """Large sizes, or many triples."""
        if rng.random() < 0.5:
            return ThreePartition(tuple(size + 100 for size in self.random(rng).sizes))
        return ThreePartition(tuple(rng.sample([4, 4, 5] * 4, 12)))

    def shrink(self, case: ThreePartition) -> Iterator[ThreePartition]:
        yield from _valid(combinations(case.sizes, len(case.sizes) - 3))
        yield from _valid([[size - 1 for size in case.sizes]])
        for some in combinations(range(len(case.sizes)), len(case.sizes) // 3):
            yield from _valid([[size - (i in some) for i, size in enumerate(case.sizes)]])

    def to_json(self, case: ThreePartition) -> Json:
        return {"sizes": list(case.sizes)}

    def from_json(self, data: Json, folder: Path) -> ThreePartition:
        sizes = fields.expect(data, ["sizes"])["sizes"]
        return ThreePartition(fields.list_of(sizes, int, '"sizes"'))


PARTITION = PartitionProblem()
