"""0/1 equations to WordShuffle, with one letter for each unit of the matrix."""

from reductions.problems.equations import EQUAL_SUMS, Chosen, Equations, Vector
from reductions.problems.shuffle import SHUFFLE, Owners, WordShuffle
from reductions.reduction import Reduction


def spell(starts: int, vector: Vector) -> list[str]:
    return ["s"] * starts + [f"r{row}" for row, count in enumerate(vector) for _ in range(count)]


class EquationsToShuffle(Reduction[Equations, Chosen, WordShuffle, Owners]):
    """A column becomes s and its rows; the word is k times s and the goal, and then the rest.

    All columns have the same sum w, and k is the goal's sum over w, rounded down. So the k parts
    that have begun can supply the goal only by running to their ends.

    >>> "".join(EquationsToShuffle(Equations([[1, 1], [2, 0]], [2, 0])).target().word)
    'sr0r0sr0r1'
    """

    name = "equations-to-shuffle"
    takes, gives = EQUAL_SUMS, SHUFFLE

    def _starts(self) -> int:
        return sum(self.source.goal) // sum(self.source.columns[0])

    def target(self) -> WordShuffle:
        columns, goal, starts = self.source.columns, self.source.goal, self._starts()
        total = self.source.sum_of(range(len(columns)))
        rest = tuple(whole - part for whole, part in zip(total, goal, strict=True))
        word = spell(starts, goal) + spell(len(columns) - starts, rest)
        return WordShuffle(word, [spell(1, column) for column in columns])

    def forward(self, witness: Chosen) -> Owners:
        columns, owners = self.source.columns, list[int]()
        for half in (sorted(witness), [i for i in range(len(columns)) if i not in witness]):
            owners += half
            for row in range(len(self.source.goal)):
                owners += [i for i in half for _ in range(columns[i][row])]
        return tuple(owners)

    def backward(self, witness: Owners) -> Chosen:
        return frozenset(witness[: self._starts()])

    def size_bound(self) -> int:
        return 3 * self.takes.size(self.source)
