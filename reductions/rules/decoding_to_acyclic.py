"""Syndrome decoding to Align on safe acyclic systems, with the standard costs."""

from itertools import product

from reductions.problems.decoding import DECODING, Decoding
from reductions.problems.equations import Chosen
from reductions.problems.nets import ALIGN
from reductions.reduction import Reduction
from satalign.model import AcceptingSystem, Align, Alignment, Move, Net, Transition


class DecodingToAcyclic(Reduction[Decoding, Chosen, Align, Alignment]):
    """Choosing a column is a visible move; each row passes its parity from column to column.

    >>> one = frozenset([0])
    >>> [id for _, id in DecodingToAcyclic(Decoding((one,), one, 1)).forward(one)]
    ['set0=1', 'add0.0.0+1']
    """

    name = "decoding-to-acyclic"
    takes, gives = DECODING, ALIGN
    promises = ("acyclic", "bounded", "safe", "easy_sound")

    def target(self) -> Align:
        source, steps = self.source, []
        stage = dict.fromkeys(source.rows(), 0)  # how many columns each row has passed
        for i, column in enumerate(source.columns):
            for bit in (0, 1):
                told = [f"in{i}.{row}={bit}" for row in sorted(column)]
                steps.append(Transition(f"set{i}={bit}", "choose" if bit else None, f"x{i}", told))
            for row in sorted(column):
                for parity, bit in product((0, 1), repeat=2):
                    before = [f"in{i}.{row}={bit}", f"row{row}.{stage[row]}={parity}"]
                    after = f"row{row}.{stage[row] + 1}={parity ^ bit}"
                    steps.append(Transition(f"add{i}.{row}.{parity}+{bit}", None, before, after))
                stage[row] += 1
        initial = [*(f"x{i}" for i in range(len(source.columns))), *(f"row{r}.0=0" for r in stage)]
        final = [f"row{row}.{n}={int(row in source.syndrome)}" for row, n in stage.items()]
        return Align(AcceptingSystem(Net(steps), initial, final), (), source.most)

    def forward(self, witness: Chosen) -> Alignment:
        odd, run = set[int](), []
        for i, column in enumerate(self.source.columns):
            bit = int(i in witness)
            run += [f"set{i}={bit}", *(f"add{i}.{r}.{int(r in odd)}+{bit}" for r in sorted(column))]
            odd ^= column if bit else set()
        return tuple(Move(None, id) for id in run)

    def backward(self, witness: Alignment) -> Chosen:
        fired = {id for _, id in witness}
        return frozenset(i for i in range(len(self.source.columns)) if f"set{i}=1" in fired)

    def size_bound(self) -> int:
        return 24 * self.takes.size(self.source)
