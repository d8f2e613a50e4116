"""A polynomial control: a random S-system with one token, and a random walk through it."""

from random import Random

from reductions.families.family import Family, Planted
from reductions.families.words import join_runs
from reductions.rules.member_to_align import EasySoundMemberToAlign
from satalign.model import AcceptingSystem, Member, Net, Trace, Transition


def plant(length: int, answer: bool, rng: Random) -> Planted:
    """The net has two stages with different letters, so no event of the second may come early.

    Each transition moves the token by an odd number of places. So all runs have the same
    parity, and a trace that is one swap away from a run costs exactly 2.
    """
    early, first = _stage(range(length // 2), "abc", rng)
    late, second = _stage(range(length // 2, length), "def", rng)
    system = AcceptingSystem(Net(early + late), "p0", f"p{length}")
    return Planted(Member(system, join_runs(first, second, answer)), 0 if answer else 2)


def _stage(places: range, letters: str, rng: Random) -> tuple[list[Transition], Trace]:
    """A line with jumps, and the labels of a walk along it. No jump leads to its first place."""
    steps: dict[int, list[tuple[str, int]]] = {}
    for here in places:
        near = [p for p in range(here - 3, here + 4, 2) if places.start < p <= places.stop]
        steps[here] = [(rng.choice(letters), there) for there in (here + 1, rng.choice(near))]
    here, walk = places.start, []
    while here != places.stop:
        label, here = rng.choices(steps[here], weights=(3, 1))[0]
        walk.append(label)
    transitions = [
        Transition(f"t{p}.{n}", label, f"p{p}", f"p{q}")
        for p, options in steps.items()
        for n, (label, q) in enumerate(options)
    ]
    return transitions, tuple(walk)


ONE_TOKEN = Family(
    name="one-token-s-system",
    summary="A polynomial control: an S-system with one token, on a line of SIZE steps",
    sizes=(4, 16, 64, 256, 1024, 4096),
    allowed=range(2, 50_001),
    plant=plant,
    reduction=EasySoundMemberToAlign,
    classes=("workflow_net", "s_system", "free_choice", "bounded", "safe", "sound"),
)
