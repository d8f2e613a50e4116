"""WordShuffle to Member on process trees of sequences in parallel."""

from itertools import accumulate, pairwise

from reductions.problems.shuffle import SHUFFLE, Owners, WordShuffle
from reductions.problems.trees import TREE_MEMBER, Leaves, TreeMember
from reductions.reduction import Reduction
from satalign.model import TAU, parallel, sequence


class ShuffleToTree(Reduction[WordShuffle, Owners, TreeMember, Leaves]):
    """Put the parts, each a sequence, under one parallel operator.

    >>> print(ShuffleToTree(WordShuffle("ab", ["ab", ""])).target().tree)
    +(->('a', 'b'), tau)
    """

    name = "shuffle-to-tree"
    takes, gives = SHUFFLE, TREE_MEMBER
    promises = ("t_system", "acyclic")

    def target(self) -> TreeMember:
        branches = [sequence(*part) if part else TAU for part in self.source.parts]
        return TreeMember(parallel(*branches), self.source.word)

    def _leaves(self) -> list[range]:
        stops = accumulate((len(part) or 1 for part in self.source.parts), initial=0)
        return [range(start, end) for start, end in pairwise(stops)]

    def forward(self, witness: Owners) -> Leaves:
        leaves = [iter(own) for own in self._leaves()]
        silent = [i for i, part in enumerate(self.source.parts) if not part]
        return tuple(next(leaves[owner]) for owner in (*silent, *witness))

    def backward(self, witness: Leaves) -> Owners:
        owners = [i for i, own in enumerate(self._leaves()) for _ in own]
        return tuple(owners[leaf] for leaf in witness if self.source.parts[owners[leaf]])

    def size_bound(self) -> int:
        return self.takes.size(self.source) + 1
