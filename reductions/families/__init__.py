"""Families of instances with known answers. docs/instances.md describes them."""

from reductions.families import counter, random_shuffle
from reductions.families.family import Family, Planted
from satalign.errors import InputError
from satalign.model import Instance

__all__ = ["FAMILIES", "Family", "Planted", "generate"]

FAMILIES: dict[str, Family] = {
    family.name: family for family in (counter.COUNTER, random_shuffle.SHUFFLE_T_SYSTEM)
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
