"""Is a word a shuffle of some random words?"""

from random import Random

from reductions.families.family import Family, Planted
from reductions.families.words import SHUFFLE_AS_TREE, Parts, plant_shuffle, random_word


def random_parts(count: int, rng: Random) -> Parts:
    return [random_word(count + 2, rng) for _ in range(count)]


def plant(count: int, answer: bool, rng: Random) -> Planted:
    return plant_shuffle(lambda: random_parts(count, rng), answer, rng)


RANDOM_SHUFFLE = Family(
    name="random-shuffle",
    summary="A shuffle of SIZE random words, as the net of a process tree",
    sizes=(2, 4, 6, 8, 10, 12, 16, 24),
    allowed=range(1, 201),
    plant=plant,
    reduction=SHUFFLE_AS_TREE,
)
