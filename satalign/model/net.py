"""Labelled Petri nets with arc weights, and accepting systems."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from satalign.errors import CheckError, InputError
from satalign.model.display import Displayable
from satalign.model.marking import Marking, Tokens


@dataclass(frozen=True, init=False)
class Transition:
    """A transition with its arcs. The label `None` makes it silent."""

    id: str
    label: str | None
    preset: Marking
    postset: Marking

    def __init__(self, id: str, label: str | None, preset: Tokens, postset: Tokens) -> None:
        if label is not None and not isinstance(label, str):
            raise InputError(f"the label of transition {id!r} must be text or None: {label!r}")
        vars(self).update(id=id, label=label, preset=Marking(preset), postset=Marking(postset))

    @property
    def silent(self) -> bool:
        return self.label is None


@dataclass(frozen=True, init=False)
class Net(Displayable):
    """A labelled Petri net. Without `places`, they are those that the arcs name.

    >>> net = Net([Transition("t", "a", "p", {"q": 2})])
    >>> net.run(Marking("p"), ["t"])
    Marking({'q': 2})
    """

    transitions: tuple[Transition, ...]
    places: tuple[str, ...]

    def __init__(
        self, transitions: Iterable[Transition], places: Iterable[str] | None = None
    ) -> None:
        transitions = tuple(transitions)
        touched = {p: t.id for t in transitions for p in (*t.preset, *t.postset)}
        places = tuple(touched if places is None else places)
        for node, count in Counter((*places, *(t.id for t in transitions))).items():
            if not isinstance(node, str):
                raise InputError(f"an id must be text, not {node!r}")
            if count > 1:
                raise InputError(f"the id {node!r} names more than one node")
        if unknown := touched.keys() - places:
            place = min(unknown, key=repr)
            raise InputError(f"transition {touched[place]!r} has an arc to unknown place {place!r}")
        vars(self).update(transitions=transitions, places=places)

    @cached_property
    def _by_id(self) -> dict[str, Transition]:
        return {t.id: t for t in self.transitions}

    def transition(self, id: str) -> Transition:
        try:
            return self._by_id[id]
        except KeyError:
            raise InputError(f"the net has no transition with the id {id!r}") from None

    @cached_property
    def _neighbours(self) -> dict[str, tuple[list[Transition], list[Transition]]]:
        found: dict[str, tuple[list[Transition], list[Transition]]]
        found = {place: ([], []) for place in self.places}
        for transition in self.transitions:
            for place in transition.postset:
                found[place][0].append(transition)
            for place in transition.preset:
                found[place][1].append(transition)
        return found

    def producers(self, place: str) -> tuple[Transition, ...]:
        """The pre-set of a place."""
        return tuple(self._neighbours[place][0])

    def consumers(self, place: str) -> tuple[Transition, ...]:
        """The post-set of a place."""
        return tuple(self._neighbours[place][1])

    @property
    def sources(self) -> tuple[str, ...]:
        return tuple(p for p in self.places if not self._neighbours[p][0])

    @property
    def sinks(self) -> tuple[str, ...]:
        return tuple(p for p in self.places if not self._neighbours[p][1])

    @property
    def labels(self) -> frozenset[str]:
        return frozenset(t.label for t in self.transitions if t.label is not None)

    @property
    def arc_count(self) -> int:
        return sum(len(t.preset) + len(t.postset) for t in self.transitions)

    def enabled(self, marking: Marking) -> list[Transition]:
        return [t for t in self.transitions if t.preset <= marking]

    def fire(self, marking: Marking, id: str) -> Marking:
        """Fire one transition; raise `CheckError` if it is not enabled."""
        transition = self.transition(id)
        if not transition.preset <= marking:
            raise CheckError(f"transition {id!r} is not enabled at {dict(marking)}")
        return marking - transition.preset + transition.postset

    def run(self, marking: Marking, sequence: Iterable[str]) -> Marking:
        """Fire a sequence of transition ids, and return the marking that it leads to."""
        for id in sequence:
            marking = self.fire(marking, id)
        return marking


@dataclass(frozen=True, init=False)
class AcceptingSystem(Displayable):
    """A net with an initial and a final marking."""

    net: Net
    initial: Marking
    final: Marking

    def __init__(self, net: Net, initial: Tokens, final: Tokens) -> None:
        markings = {"initial": Marking(initial), "final": Marking(final)}
        for name, marking in markings.items():
            if unknown := marking.keys() - net.places:
                place = min(unknown, key=repr)
                raise InputError(f"the {name} marking names the unknown place {place!r}")
        vars(self).update(net=net, **markings)


def fresh_id(wanted: str, taken: Iterable[str]) -> str:
    """Return `wanted`, with as many primes as make it differ from all that is taken.

    >>> fresh_id("p", ["p", "q"])
    "p'"
    """
    used = taken if isinstance(taken, set | frozenset) else set(taken)
    while wanted in used:
        wanted += "'"
    return wanted
