"""A binary counter: the one alignment of cost 0, if any, has more than 2^size moves."""

from dataclasses import replace
from random import Random

from reductions.families.family import Family, Planted
from reductions.turing import binary_counter
from reductions.turing.to_live_system import MachineToLiveSystem
from reductions.turing.to_workflow_net import MachineToWorkflowNet


def plant(bits: int, answer: bool, rng: Random) -> Planted:
    """Start in the lower half. The number of increments is even exactly if the start is."""
    even = 2 * rng.randrange(max(1, (1 << bits) // 4))
    return Planted(binary_counter(bits, even + (not answer)))


COUNTER = Family(
    name="tm-counter",
    summary="A Turing machine that counts through SIZE bits",
    sizes=(1, 4, 8, 12, 16, 20, 24, 36),
    allowed=range(1, 1001),
    plant=plant,
    reduction=MachineToWorkflowNet,
)
LIVE_COUNTER = replace(
    COUNTER,
    name="tm-live-counter",
    summary="The counter's net, short-circuited: cyclic, live and safe",
    reduction=MachineToLiveSystem,
)
