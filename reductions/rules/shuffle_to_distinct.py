"""WordShuffle to WordShuffle in which no two parts are alike."""

from collections import Counter

from reductions.problems.shuffle import SHUFFLE, Owners, WordShuffle
from reductions.reduction import Reduction
from satalign.errors import CheckError
from satalign.model.net import fresh_id


class ShuffleToDistinct(Reduction[WordShuffle, Owners, WordShuffle, Owners]):
    """End each part with a letter of its own, and end the word with those letters.

    Equal parts stay interchangeable until the very end, but the model no longer shows it.

    >>> ShuffleToDistinct(WordShuffle("aa", ["a", "a"])).target()
    WordShuffle(word=('a', 'a', 'end1', 'end2'), parts=(('a', 'end1'), ('a', 'end2')))
    """

    name = "shuffle-to-distinct"
    takes, gives = SHUFFLE, SHUFFLE

    def target(self) -> WordShuffle:
        word, parts = self.source.word, self.source.parts
        letters = set(word).union(*parts)
        ends = [fresh_id(f"end{n + 1}", letters) for n in range(len(parts))]
        return WordShuffle([*word, *ends], ([*p, end] for p, end in zip(parts, ends, strict=True)))

    def forward(self, witness: Owners) -> Owners:
        return (*witness, *range(len(self.source.parts)))

    def backward(self, witness: Owners) -> Owners:
        return witness[: len(self.source.word)]

    def check_claims(self, target: WordShuffle) -> None:
        letters = Counter(letter for part in target.parts for letter in part)
        if not all(part and letters[part[-1]] == 1 for part in target.parts):
            raise CheckError("a part does not end with a letter of its own, so two may be alike")

    def size_bound(self) -> int:
        return self.takes.size(self.source) + 2 * len(self.source.parts)
