"""3-Partition to WordShuffle. The paper only cites that WordShuffle is hard."""

from reductions.problems.partition import PARTITION, ThreePartition, Triples
from reductions.problems.shuffle import SHUFFLE, Owners, WordShuffle
from reductions.reduction import Reduction


class PartitionToShuffle(Reduction[ThreePartition, Triples, WordShuffle, Owners]):
    """An item of size n becomes a^n b^n; each block a^B b^B must absorb one whole triple.

    >>> "".join(PartitionToShuffle(ThreePartition((1, 1, 1))).target().word)
    'aaabbb'
    """

    name = "partition-to-shuffle"
    takes, gives = PARTITION, SHUFFLE

    def target(self) -> WordShuffle:
        sizes, bound = self.source.sizes, self.source.bound
        word = ("a" * bound + "b" * bound) * (len(sizes) // 3)
        return WordShuffle(word, ["a" * size + "b" * size for size in sizes])

    def forward(self, witness: Triples) -> Owners:
        owners: list[int] = []
        for triple in witness:
            half = [item for item in sorted(triple) for _ in range(self.source.sizes[item])]
            owners += half + half  # first the a's, then the b's
        return tuple(owners)

    def backward(self, witness: Owners) -> Triples:
        width = 2 * self.source.bound
        return tuple(frozenset(witness[i : i + width]) for i in range(0, len(witness), width))

    def size_bound(self) -> int:
        return 4 * sum(self.source.sizes) + len(self.source.sizes)
