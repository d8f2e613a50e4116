"""Random words, and traces at a known distance from a language."""

from collections.abc import Callable
from itertools import accumulate
from random import Random

from reductions.families.family import Planted
from reductions.problems.sequences import interleave
from reductions.problems.shuffle import WordShuffle
from reductions.reduction import compose
from reductions.rules.member_to_align import EasySoundMemberToAlign
from reductions.rules.shuffle_to_tree import ShuffleToTree
from reductions.rules.tree_to_workflow_net import TreeToWorkflowNet
from satalign.model import Trace

Parts = list[Trace]

_MOST_CHANGES = 6  # the highest cost in a log

SHUFFLE_AS_TREE = compose(ShuffleToTree, TreeToWorkflowNet, EasySoundMemberToAlign)


def random_word(length: int, rng: Random) -> Trace:
    """Three letters: with more, fewer parts compete for each event, and a shuffle gets easier."""
    return tuple(rng.choices("abc", k=length))


def plant_shuffle(draw: Callable[[], Parts], answer: bool, rng: Random) -> Planted:
    """A random interleaving for a yes; for a no, one with a single letter out of place."""
    if answer:
        parts = draw()
        return Planted(WordShuffle(interleave(parts, rng), parts), 0)
    return Planted(near_miss(draw, 1, rng), 2)


def near_miss(draw: Callable[[], Parts], moved: int, rng: Random) -> WordShuffle:
    """Draw parts, and a word with their letters whose optimal alignment costs `2 * moved`.

    Weigh each letter -1, 0 or 1, and cut each part where its prefix is lightest. No shuffle has
    a prefix lighter than these heads together. The word is a shuffle of the heads and then one
    of the tails, but with `moved` letters of weight -1 taken from the tails to the heads. So its
    first half is too light by `moved`, and its second half too heavy by as much. One log or
    model move changes one half by at most 1, and moving the letters back takes two moves each.
    """
    while True:
        parts = draw()
        letters = sorted({letter for part in parts for letter in part})
        rng.shuffle(letters)
        half = len(letters) // 2
        weight = dict(zip(letters, [-1, 1] * half + [0], strict=False))
        heads, tails = [], []
        for part in parts:
            sums = list(accumulate(map(weight.__getitem__, part), initial=0))
            least = min(sums)
            cut = rng.choice([i for i, total in enumerate(sums) if total == least])
            heads.append(part[:cut])
            tails.append(part[cut:])
        first, second = list(interleave(heads, rng)), list(interleave(tails, rng))
        movable = [i for i, letter in enumerate(second) if weight[letter] < 0][:moved]
        # A cut near either end would let a search see the obstacle early.
        central = len(first) <= 3 * len(second) <= 9 * len(first)
        if central and len(movable) == moved:
            first += [second.pop(i) for i in reversed(movable)]
            return WordShuffle(first + second, parts)


def join_runs(first: Trace, second: Trace, answer: bool) -> Trace:
    """One run after the other; for a no, the two events where they meet change places.

    >>> "".join(join_runs(("a", "b"), ("c", "d"), False))
    'acbd'
    """
    if answer:
        return first + second
    return (*first[:-1], second[0], first[-1], *second[1:])


def miscounted(word: Trace, rng: Random) -> tuple[Trace, int]:
    """Spoil a run of a model in which all runs have the same letters; with its optimal cost.

    Some letters gain events and the others lose some. No alignment costs less than the letters
    are off in number, and undoing each change costs just that.
    """
    letters = sorted(set(word))
    gaining, trace = rng.sample(letters, (len(letters) + 1) // 2), list(word)
    for _ in range(changes := rng.randint(0, _MOST_CHANGES)):
        losing = [i for i, letter in enumerate(trace) if letter not in gaining]
        if losing and rng.random() < 0.5:
            del trace[rng.choice(losing)]
        else:
            trace.insert(rng.randint(0, len(trace)), rng.choice(gaining))
    return tuple(trace), changes


def with_strays(first: Trace, second: Trace, rng: Random) -> tuple[Trace, int]:
    """`join_runs`, at cost 0 or 2, with some events that label nothing and so cost 1 each."""
    fits, strays = rng.random() < 0.5, rng.randint(0, _MOST_CHANGES - 2)
    trace = list(join_runs(first, second, fits))
    for _ in range(strays):
        trace.insert(rng.randint(0, len(trace)), "stray")
    return tuple(trace), strays + (0 if fits else 2)
