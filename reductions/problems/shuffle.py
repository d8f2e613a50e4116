"""WordShuffle: is a word an interleaving of some parts?"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, groupby, pairwise
from operator import sub
from pathlib import Path
from random import Random

from reductions.problem import Json, Problem, Search
from reductions.problems import fields
from reductions.problems.sequences import disturb, interleave, replaced, without_one, words
from satalign.errors import CheckError, InputError
from satalign.model import Trace
from satalign.model.alignment import as_trace

Owners = tuple[int, ...]  # for each position of the word, the part that supplies it
_Counts = tuple[int, ...]


@dataclass(frozen=True, init=False)
class WordShuffle:
    """A word and at least one part. Parts may be empty."""

    word: Trace
    parts: tuple[Trace, ...]

    def __init__(self, word: Iterable[str], parts: Iterable[Iterable[str]]) -> None:
        vars(self).update(word=as_trace(word), parts=tuple(map(as_trace, parts)))
        if not self.parts:
            raise InputError("a shuffle needs at least one part")

    def letters(self) -> int:
        """The total length of the parts."""
        return sum(map(len, self.parts))


class ShuffleProblem(Problem[WordShuffle, Owners]):
    """The witness names the part behind each letter.

    >>> SHUFFLE.solve(WordShuffle("aabb", ["ab", "ab"]), Search())
    (0, 1, 0, 1)
    """

    name = "WordShuffle"

    def solve(self, case: WordShuffle, search: Search) -> Owners | None:
        """Go through the word's blocks of equal letters, and share each out among the parts."""
        parts = case.parts
        if Counter(case.word) != Counter(letter for part in parts for letter in part):
            return None
        blocks = [(letter, len(list(block))) for letter, block in groupby(case.word)]
        kinds = list(map({part: i for i, part in enumerate(parts)}.__getitem__, parts))
        seen: set[tuple[tuple[int, int], ...]] = set()
        chosen: list[_Counts] = []  # how far each part is used, after each block so far
        stack = [iter([(0,) * len(parts)])]
        while stack:
            if (used := next(stack[-1], None)) is None:
                stack.pop()
                continue
            done = len(stack) - 1
            chosen[done:] = [used]
            if done == len(blocks):
                shares = (map(sub, after, before) for before, after in pairwise(chosen))
                return tuple(i for share in shares for i, n in enumerate(share) for _ in range(n))
            search.spend(1 + len(parts) // 10)
            state = tuple(sorted(zip(kinds, used, strict=True)))  # equal parts are interchangeable
            if state not in seen:
                seen.add(state)
                stack.append(_share_out(parts, used, blocks[done : done + 2], search))
        return None

    def check(self, case: WordShuffle, witness: Owners) -> None:
        if len(witness) != len(case.word) or not set(witness) <= set(range(len(case.parts))):
            raise CheckError("the witness must name one part for each letter of the word")
        for i, part in enumerate(case.parts):
            if part != tuple(a for a, owner in zip(case.word, witness, strict=True) if owner == i):
                raise CheckError(f"the letters given to part {i} do not spell it")

    def classes(self, case: WordShuffle, names: Sequence[str]) -> Mapping[str, bool | None]:
        known = {"identical_parts": len(set(case.parts)) == 1}
        return {name: known.get(name) for name in names}

    def size(self, case: WordShuffle) -> int:
        return len(case.word) + len(case.parts) + case.letters()

    def tiny(self) -> Iterator[WordShuffle]:
        """Over a and b: a part and a word of up to two letters each; then two such parts, with
        any word of their total length."""
        short = words("ab", 2)
        yield from (WordShuffle(word, [part]) for part in short for word in short)
        for parts in combinations_with_replacement(short, 2):
            length = sum(map(len, parts))
            yield from (WordShuffle(w, parts) for w in words("ab", length) if len(w) == length)

    def random(self, rng: Random) -> WordShuffle:
        alphabet = rng.choice(["ab", "abc"])
        parts = [tuple(rng.choices(alphabet, k=rng.randint(0, 3))) for _ in range(3)]
        parts = parts[: rng.randint(1, 3)]
        return WordShuffle(disturb(interleave(parts, rng), rng), parts)

    def stretched(self, rng: Random) -> WordShuffle:
        """Many short parts, or a long one."""
        count, length = rng.choice([(rng.randint(4, 11), 1), (2, rng.randint(10, 14)), (1, 120)])
        parts = [tuple(rng.choices("abcdefghijk", k=length)) for _ in range(count)]
        parts = parts[:1] * count if self.requires else parts
        return WordShuffle(disturb(interleave(parts, rng), rng), parts)

    def shrink(self, case: WordShuffle) -> Iterator[WordShuffle]:
        word, parts = case.word, case.parts
        smaller = [rest for rest in without_one(parts) if rest]
        for i, part in enumerate(parts):
            smaller += (replaced(parts, i, rest) for rest in without_one(part))
        # Shorten the word and the parts in step, or a yes could not shrink to a yes.
        for shorter in (word, *without_one(word)):
            yield from (WordShuffle(shorter, rest) for rest in smaller)
        yield from (WordShuffle(shorter, parts) for shorter in without_one(word))
        for letter in dict.fromkeys(word):
            rest, *others = ([a for a in w if a != letter] for w in (word, *parts))
            yield WordShuffle(rest, others)

    def to_json(self, case: WordShuffle) -> Json:
        parts = [fields.write_word(part) for part in case.parts]
        return {"word": fields.write_word(case.word), "parts": parts}

    def from_json(self, data: Json, folder: Path) -> WordShuffle:
        fields.expect(data, ["word", "parts"])
        parts = fields.typed(data["parts"], list, '"parts"')
        word = fields.read_word(data["word"], '"word"')
        return WordShuffle(word, [fields.read_word(part, "a part") for part in parts])


def _share_out(
    parts: Sequence[Trace], used: _Counts, blocks: Sequence[tuple[str, int]], search: Search
) -> Iterator[_Counts]:
    """The ways to supply one block, but for those that are sure to starve the next."""
    (letter, length), (following, needed) = (*blocks, ("", 0))[:2]
    offers = []  # a part, its letters for this block, and those that it then has for the next
    for i, part in enumerate(parts):
        now = _repeats(part, used[i], letter)
        then = _repeats(part, used[i] + now, following)
        search.spend((now + then) // 10)
        if now:
            offers.append((i, now, then))
        else:
            needed -= then
    offers = search.order(offers)
    rate = max((math.ceil(then / now) for _, now, then in offers), default=0)
    stack = [(0, used, length, needed, sum(now for _, now, _ in offers))]
    while stack:
        search.spend()
        index, used, left, needed, supply = stack.pop()
        if left > supply or needed > left * rate:
            continue
        if not left:
            yield used
            continue
        i, now, then = offers[index]
        for n in search.order(range(min(now, left) + 1)):
            missing = needed - then if n == now else needed
            after = replaced(used, i, used[i] + n)
            stack.append((index + 1, after, left - n, missing, supply - now))


def _repeats(part: Trace, start: int, letter: str) -> int:
    end = start
    while end < len(part) and part[end] == letter:
        end += 1
    return end - start


class IdenticalShuffleProblem(ShuffleProblem):
    """WordShuffle in which all parts are the same word."""

    requires = ("identical_parts",)

    def tiny(self) -> Iterator[WordShuffle]:
        """One or two copies of up to two letters; any word of up to four."""
        for count in (1, 2):
            for part in words("ab", 2):
                yield from (WordShuffle(word, [part] * count) for word in words("ab", 2 * count))

    def random(self, rng: Random) -> WordShuffle:
        parts = [tuple(rng.choices("abc", k=rng.randint(1, 4)))] * rng.randint(1, 4)
        return WordShuffle(disturb(interleave(parts, rng), rng), parts)

    def shrink(self, case: WordShuffle) -> Iterator[WordShuffle]:
        yield from super().shrink(case)
        for part in without_one(case.parts[0]):
            yield WordShuffle(case.word, [part] * len(case.parts))


SHUFFLE = ShuffleProblem()
IDENTICAL_SHUFFLE = IdenticalShuffleProblem()
