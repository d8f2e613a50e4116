"""Families of instances with known answers. docs/instances.md describes them."""

from reductions.families import (
    counter,
    identical_words,
    known_optimum,
    one_token,
    pigeonhole,
    qbf,
    random_sat,
    random_shuffle,
    three_partition,
    tour,
    unique_labels,
)
from reductions.families.family import Family, Planted
from satalign.errors import InputError
from satalign.model import Instance

__all__ = ["FAMILIES", "Family", "Planted", "generate"]

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        counter.COUNTER,
        counter.LIVE_COUNTER,
        qbf.QBF,
        random_shuffle.RANDOM_SHUFFLE,
        three_partition.THREE_PARTITION,
        identical_words.TREE,
        identical_words.T_SYSTEM,
        identical_words.LIVE_T_SYSTEM,
        identical_words.S_SYSTEM,
        identical_words.LIVE_S_SYSTEM,
        random_sat.RANDOM_SAT,
        pigeonhole.PIGEONHOLE,
        tour.TOUR,
        known_optimum.KNOWN_OPTIMUM,
        one_token.ONE_TOKEN,
        unique_labels.UNIQUE_LABELS,
    )
}


def generate(family: str | Family, size: int, answer: bool, seed: int = 0) -> Instance:
    """Build the instance of a family that has this size and answer; the seed picks which.

    >>> instance = generate("tm-counter", 4, False, seed=1)
    >>> instance.problem.trace, instance.problem.threshold, instance.optimal_cost
    (('acc',), 0, 1)
    """
    if isinstance(family, Family):
        return family.generate(size, answer, seed)
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}; the families are {', '.join(FAMILIES)}")
    return FAMILIES[family].generate(size, answer, seed)
