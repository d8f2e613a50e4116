"""Random sound free-choice workflow nets, grown by the synthesis rules of Desel and Esparza.

A rule refines arcs by a place and a transition, or adds a linearly dependent place or transition.
If the short-circuited net stays free-choice with every siphon marked, it stays live and bounded.
"""

from random import Random

from satalign.analysis.classes.freechoice import rank_excess, short_circuited
from satalign.analysis.classes.subject import Subject
from satalign.analysis.siphons import empty_siphon
from satalign.errors import InputError
from satalign.model import AcceptingSystem, Net, Transition

SOURCE, SINK = "source", "sink"
_Arcs = list[tuple[list[str], list[str]]]  # the preset and the postset of each transition


def random_sound_net(
    transitions: int, *, seed: int, activities: int | None = None, silent: float = 0.0
) -> AcceptingSystem:
    """A safe and sound free-choice workflow net; a larger one is seldom block-structured.

    A transition is silent with the probability `silent`. The others have the labels `a1`, `a2`,
    ..., each its own, or drawn from the first `activities` of them.

    >>> len(random_sound_net(12, seed=0).net.transitions)
    12
    """
    if transitions < 1 or (activities is not None and activities < 1):
        raise InputError("a random net needs at least one transition, and one activity")
    if not 0 <= silent <= 1:
        raise InputError(f"the share of silent transitions must be from 0 to 1: {silent}")
    rng = Random(seed)
    arcs: _Arcs = [([SOURCE], [SINK])]
    while len(arcs) < transitions:
        rule = rng.choices([_refine, _add_transition, _add_place], [3, 3, 5])[0]
        grown = rule(arcs, rng)
        if grown is not None and (rule is _refine or _stays_sound(grown)):
            arcs = grown
    labels = [
        None if rng.random() < silent else f"a{rng.randint(1, activities) if activities else n}"
        for n in range(1, transitions + 1)
    ]
    return _system(arcs, labels)


def _system(arcs: _Arcs, labels: list[str | None]) -> AcceptingSystem:
    transitions = (Transition(f"t{n + 1}", labels[n], *sides) for n, sides in enumerate(arcs))
    return AcceptingSystem(Net(transitions), SOURCE, SINK)


def _stays_sound(arcs: _Arcs) -> bool:
    # The clusters are as many as before, so the rank is right only if the new node is dependent.
    closed = short_circuited(Subject(_system(arcs, [None] * len(arcs))))
    return not empty_siphon(closed, closed.initial) and not rank_excess(closed)


def _new_place(arcs: _Arcs) -> str:
    return f"p{len({place for preset, _ in arcs for place in preset})}"


def _refine(arcs: _Arcs, rng: Random) -> _Arcs:
    """Let some transitions mark a new place instead of some places, which a new one then marks."""
    chosen = rng.randrange(len(arcs))
    outputs = arcs[chosen][1]
    places = rng.sample(outputs, rng.choice([1, rng.randint(1, len(outputs))]))
    place = _new_place(arcs)
    grown = [
        (preset, [*(p for p in postset if p not in places), place])
        if set(places) <= set(postset) and (t == chosen or rng.random() < 0.5)
        else (preset, postset)
        for t, (preset, postset) in enumerate(arcs)
    ]
    return [*grown, ([place], places)]


def _nearby(arcs: _Arcs, t: int, rng: Random) -> int:
    """A transition a few steps away, along the arcs or against them."""
    for _ in range(rng.randint(1, 4)):
        places = {*arcs[t][0], *arcs[t][1]}
        t = rng.choice([u for u, (pre, post) in enumerate(arcs) if places & {*pre, *post}])
    return t


def _add_transition(arcs: _Arcs, rng: Random) -> _Arcs | None:
    """A new choice for a cluster: an alternative, a shortcut or a way back."""
    t = rng.randrange(len(arcs))
    postset = rng.choice(arcs[_nearby(arcs, t, rng)])
    return None if SOURCE in postset else [*arcs, (arcs[t][0], postset)]


def _add_place(arcs: _Arcs, rng: Random) -> _Arcs | None:
    """A new condition for a cluster, met by another cluster or by the producers of a place."""
    t = rng.randrange(len(arcs))
    cluster, other = arcs[t][0], arcs[_nearby(arcs, t, rng)][0]
    if rng.random() < 0.5:
        feeding = [preset == other for preset, _ in arcs]
    else:
        model = rng.choice(other)
        feeding = [model in postset for _, postset in arcs]
    twins = sum([p in postset for _, postset in arcs] == feeding for p in cluster)
    if twins > 1 or not any(feeding):
        return None
    place = _new_place(arcs)
    return [
        ([*preset, place] if preset == cluster else preset, [*postset, place] if feeds else postset)
        for (preset, postset), feeds in zip(arcs, feeding, strict=True)
    ]
