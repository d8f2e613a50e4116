"""Is a word a shuffle of copies of one word? The five families differ only in the model."""

from dataclasses import replace
from random import Random

from reductions.families.family import Family, Planted
from reductions.families.words import SHUFFLE_AS_TREE, plant_shuffle, random_word
from reductions.rules.shuffle_to_live_s_system import ShuffleToLiveSSystem
from reductions.rules.shuffle_to_live_t_system import ShuffleToLiveTSystem
from reductions.rules.shuffle_to_s_system import ShuffleToSSystem
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem


def plant(copies: int, answer: bool, rng: Random) -> Planted:
    return plant_shuffle(lambda: [random_word(copies + 2, rng)] * copies, answer, rng)


TREE = Family(
    name="identical-tree",
    summary="A shuffle of SIZE copies of a random word, as the net of a process tree",
    sizes=(2, 4, 6, 8, 12, 16, 24),
    allowed=range(1, 201),
    plant=plant,
    reduction=SHUFFLE_AS_TREE,
)
T_SYSTEM = replace(
    TREE,
    name="identical-t-system",
    summary="The same shuffle, as a safe and sound T-system",
    reduction=ShuffleToTSystem,
)
LIVE_T_SYSTEM = replace(
    TREE,
    name="identical-live-t-system",
    summary="The same shuffle, as a live and safe T-system",
    reduction=ShuffleToLiveTSystem,
)
# Tokens have no identity, so these have far fewer markings, and need larger sizes.
S_SYSTEM = replace(
    TREE,
    name="identical-s-system",
    summary="The same shuffle, as a sound S-system with SIZE tokens",
    sizes=(2, 4, 8, 12, 24, 48, 96),
    reduction=ShuffleToSSystem,
)
LIVE_S_SYSTEM = replace(
    S_SYSTEM,
    name="identical-live-s-system",
    summary="The same shuffle, as a live S-system with SIZE tokens",
    reduction=ShuffleToLiveSSystem,
)
