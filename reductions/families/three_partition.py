"""3-Partition as a shuffle. A no has no obstacle that a linear program sees."""

from random import Random

from reductions.families.family import Family, Planted
from reductions.problems.partition import ThreePartition
from reductions.problems.shuffle import WordShuffle
from reductions.reduction import compose
from reductions.rules.partition_to_shuffle import PartitionToShuffle
from reductions.rules.shuffle_to_distinct import ShuffleToDistinct
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem

# Many items have the same size. A solver that is shown so needs to try only one of them.
_SHUFFLE_AS_ALIGN = compose(ShuffleToDistinct, ShuffleToTSystem)


def plant(triples: int, answer: bool, rng: Random) -> Planted:
    """Each triple is to sum to 4q + 1, and sizes lie between q + 1 and 2q.

    A yes is drawn triple by triple. A no has an item of size 2q, which fits in no triple: any
    two others add at least 2q + 2.
    """
    q = max(3, (triples + 1) // 2)
    sizes = [q + 1] * (3 * triples)
    for triple in range(triples):
        for _ in range(q - 2):
            sizes[3 * triple + rng.randrange(3)] += 1
    if triples == 1 and not answer:
        # A single triple always fits, so the shuffle is spoilt instead: no part begins with b.
        shuffle = PartitionToShuffle(ThreePartition(tuple(sizes))).target()
        *rest, last = shuffle.word
        return Planted(WordShuffle([last, *rest], shuffle.parts), 2, reduction=_SHUFFLE_AS_ALIGN)
    while not answer and sizes[0] < 2 * q:
        sizes[rng.choice([i for i in range(1, len(sizes)) if sizes[i] > q + 1])] -= 1
        sizes[0] += 1
    rng.shuffle(sizes)
    return Planted(ThreePartition(tuple(sizes)))


THREE_PARTITION = Family(
    name="three-partition",
    summary="3-Partition into SIZE triples, as a shuffle on a safe T-system",
    sizes=(1, 2, 3, 4, 5, 8),
    allowed=range(1, 101),
    plant=plant,
    reduction=compose(PartitionToShuffle, _SHUFFLE_AS_ALIGN),
)
