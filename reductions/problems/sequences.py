"""Enumerate, disturb and shorten sequences, for the generators and shrinkers of all problems."""

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random

from reductions.problem import Item
from satalign.model import Trace


def words(alphabet: Sequence[str], longest: int) -> list[Trace]:
    """All words up to a length, shortest first.

    >>> ["".join(word) for word in words("ab", 2)]
    ['', 'a', 'b', 'aa', 'ab', 'ba', 'bb']
    """
    return [word for n in range(longest + 1) for word in product(alphabet, repeat=n)]


def without_one(items: Sequence[Item]) -> Iterator[tuple[Item, ...]]:
    for i in range(len(items)):
        yield (*items[:i], *items[i + 1 :])


def replaced(items: Sequence[Item], index: int, item: Item) -> tuple[Item, ...]:
    return (*items[:index], item, *items[index + 1 :])


def interleave(parts: Sequence[Trace], rng: Random) -> Trace:
    owners = [owner for owner, part in enumerate(parts) for _ in part]
    rng.shuffle(owners)
    letters = [iter(part) for part in parts]
    return tuple(next(letters[owner]) for owner in owners)


def disturb(word: Trace, rng: Random) -> Trace:
    """Often leave the word alone; else make a near miss, which is the hardest kind of no."""
    letters = list(word)
    edit = rng.choice(["none", "none", "shuffle", "move", "move", "drop", "add", "repeat"])
    if edit == "shuffle":
        rng.shuffle(letters)
    elif edit == "repeat":
        letters *= 2
    elif edit == "add":
        letters.insert(rng.randint(0, len(letters)), rng.choice("ab"))
    elif letters and edit != "none":
        letter = letters.pop(rng.randrange(len(letters)))
        if edit == "move":
            letters.insert(rng.randint(0, len(letters)), letter)
    return tuple(letters)
