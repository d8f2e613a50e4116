"""WordShuffle to WordShuffle with identical parts. The paper only cites that this is hard."""

from collections import Counter
from functools import cached_property

from reductions.problems.shuffle import IDENTICAL_SHUFFLE, SHUFFLE, Owners, WordShuffle
from reductions.reduction import Reduction
from satalign.model import Trace
from satalign.model.net import fresh_id


class ShuffleToIdentical(Reduction[WordShuffle, Owners, WordShuffle, Owners]):
    """Join the parts with fresh marks; pad the word so that each copy is left one part.

    The copy is v = c1 u1 ... ck uk c(k+1). The word is padded with each prefix of v that ends in
    some ci, and each suffix that starts at some c(i+1). Counting the marks shows that the copies
    split the padding in just this way.

    >>> " ".join(ShuffleToIdentical(WordShuffle("ba", ["a", "b"])).target().word)
    'c1 c1 a c2 b a c2 b c3 c3'
    """

    name = "shuffle-to-identical"
    takes, gives = SHUFFLE, IDENTICAL_SHUFFLE
    promises = ("identical_parts",)

    @cached_property
    def _pads(self) -> tuple[Trace, list[Trace], list[Trace]]:
        """The copy, and for each part what comes before it and what comes after it."""
        word, parts = self.source.word, self.source.parts
        taken = {letter for letters in (word, *parts) for letter in letters}
        copy, spans = [fresh_id("c1", taken)], []
        for number, part in enumerate(parts, 2):
            spans.append((len(copy), len(copy) + len(part)))
            copy += [*part, fresh_id(f"c{number}", taken)]
        whole = tuple(copy)
        return whole, [whole[:start] for start, _ in spans], [whole[end:] for _, end in spans]

    def target(self) -> WordShuffle:
        copy, before, after = self._pads
        word = [letter for piece in (*before, self.source.word, *after) for letter in piece]
        return WordShuffle(word, [copy] * len(before))

    def forward(self, witness: Owners) -> Owners:
        head, tail = ([i for i, pad in enumerate(pads) for _ in pad] for pads in self._pads[1:])
        return (*head, *witness, *tail)

    def backward(self, witness: Owners) -> Owners:
        """How far a copy has come when the padding ends tells which part it supplies."""
        part_after = {len(pad): i for i, pad in enumerate(self._pads[1])}
        start = sum(part_after)
        progress = Counter(witness[:start])
        middle = witness[start : start + len(self.source.word)]
        return tuple(part_after[progress[copy]] for copy in middle)

    def size_bound(self) -> int:
        copies = len(self.source.parts)
        return 2 * copies * (self.source.letters() + copies + 1) + copies + len(self.source.word)
