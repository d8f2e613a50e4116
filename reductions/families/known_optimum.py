"""A shuffle with some letters moved, so that the optimal cost is known and above 0."""

from random import Random

from reductions.families.family import Family, Planted
from reductions.families.random_shuffle import random_parts
from reductions.families.words import near_miss
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem


def plant(count: int, answer: bool, rng: Random) -> Planted:
    """The threshold is the optimum for a yes, and one less for a no."""
    optimum = 2 * count
    shuffle = near_miss(lambda: random_parts(count, rng), count, rng)
    return Planted(shuffle, optimum, optimum if answer else optimum - 1)


KNOWN_OPTIMUM = Family(
    name="known-optimum",
    summary="A shuffle of SIZE random words whose optimal alignment costs twice SIZE",
    sizes=(2, 3, 4, 6, 8, 12, 16),
    allowed=range(1, 201),
    plant=plant,
    reduction=ShuffleToTSystem,
)
