"""Shuffles of random words, at a known distance from the language."""

from collections.abc import Callable
from itertools import accumulate
from random import Random
from string import ascii_lowercase

from reductions.families.family import Planted
from reductions.problems.sequences import interleave
from reductions.problems.shuffle import WordShuffle
from satalign.model import Trace

Parts = list[Trace]


def random_word(length: int, letters: int, rng: Random) -> Trace:
    return tuple(rng.choices(ascii_lowercase[:letters], k=length))


def plant_shuffle(draw: Callable[[], Parts], answer: bool, rng: Random) -> Planted:
    """A random interleaving for a yes; for a no, one with a single letter out of place."""
    if answer:
        parts = draw()
        return Planted(WordShuffle(interleave(parts, rng), parts), 0)
    return Planted(near_miss(draw, 1, rng), 2)


def near_miss(draw: Callable[[], Parts], moved: int, rng: Random) -> WordShuffle:
    """Draw parts, and a word with their letters whose optimal alignment costs `2 * moved`.

    Weigh each letter +1 or -1, and cut each part where its prefix is lightest. No shuffle has
    a prefix lighter than these heads together. The word is a shuffle of the heads and then one
    of the tails, but with `moved` letters of weight -1 taken from the tails to the heads. So its
    first half is too light by `moved`, and its second half too heavy by as much. One log or
    model move changes one half by 1, and moving the letters back takes two moves each.
    """
    while True:
        parts = draw()
        letters = sorted({letter for part in parts for letter in part})
        light = rng.sample(letters, len(letters) // 2)
        heads, tails = [], []
        for part in parts:
            weights = list(accumulate((-1 if a in light else 1 for a in part), initial=0))
            cut = rng.choice([i for i, weight in enumerate(weights) if weight == min(weights)])
            heads.append(part[:cut])
            tails.append(part[cut:])
        first, second = list(interleave(heads, rng)), list(interleave(tails, rng))
        movable = [i for i, letter in enumerate(second) if letter in light][:moved]
        # A cut near either end would let a search see the obstacle early.
        if len(movable) == moved and max(len(first), len(second)) <= 3 * min(
            len(first), len(second)
        ):
            first += [second.pop(i) for i in reversed(movable)]
            return WordShuffle(first + second, parts)
