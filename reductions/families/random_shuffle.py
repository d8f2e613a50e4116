"""Is a word a shuffle of some random words?"""

from itertools import repeat
from random import Random

from reductions.families.family import Family, Planted, PlantedLog
from reductions.families.words import SHUFFLE_AS_TREE, Parts, miscounted, plant_shuffle, random_word
from reductions.problems.sequences import interleave
from reductions.problems.shuffle import WordShuffle


def random_parts(count: int, rng: Random) -> Parts:
    return [random_word(count + 2, rng) for _ in range(count)]


def plant(count: int, answer: bool, rng: Random) -> Planted:
    return plant_shuffle(lambda: random_parts(count, rng), answer, rng)


def plant_log(words: int, rng: Random) -> PlantedLog:
    parts = random_parts(words, rng)
    traces = (miscounted(interleave(parts, rng), rng) for _ in repeat(None))
    return PlantedLog(WordShuffle((), parts), traces)


RANDOM_SHUFFLE = Family(
    name="random-shuffle",
    summary="A shuffle of SIZE random words, as the net of a process tree",
    sizes=(2, 4, 6, 8, 10, 12, 16, 24),
    allowed=range(1, 201),
    plant=plant,
    reduction=SHUFFLE_AS_TREE,
    plant_log=plant_log,
)
