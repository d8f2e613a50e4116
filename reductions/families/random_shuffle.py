"""Is a word a shuffle of SIZE random words? The same words serve for each kind of model."""

from random import Random

from reductions.families.family import Family, Planted
from reductions.families.words import Parts, plant_shuffle, random_word
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem


def random_parts(count: int, rng: Random) -> Parts:
    """With `count` letters few parts would ever compete for an event, and with two nearly any
    choice would do. The hard alphabets lie between.
    """
    letters = min(2 + count // 5, 26)
    return [random_word(count + 2, letters, rng) for _ in range(count)]


def plant(count: int, answer: bool, rng: Random) -> Planted:
    return plant_shuffle(lambda: random_parts(count, rng), answer, rng)


SHUFFLE_T_SYSTEM = Family(
    name="shuffle-t-system",
    summary="A shuffle of SIZE random words, as a safe T-system",
    sizes=(2, 4, 6, 8, 12, 16, 24),
    allowed=range(1, 201),
    plant=plant,
    reduction=ShuffleToTSystem,
)
