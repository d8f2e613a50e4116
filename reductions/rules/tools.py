"""Small steps that the reductions on nets share."""

from collections.abc import Iterable

from reductions.problems.system_classes import in_class, token_bound
from satalign.errors import CheckError
from satalign.model import AcceptingSystem, Alignment, FiringSequence, Move, Net, Trace, Transition
from satalign.model.net import fresh_id


def in_step(net: Net, run: Iterable[str]) -> Alignment:
    """The perfect alignment of a run with its own trace."""
    return tuple(Move(net.transition(id).label, id) for id in run)


def restrict(run: Iterable[str], net: Net) -> FiringSequence:
    """Leave out the transitions that are not the net's."""
    own = {t.id for t in net.transitions}
    return tuple(id for id in run if id in own)


def fresh_label(wanted: str, system: AcceptingSystem, trace: Trace) -> str:
    """A label that no event and no transition has, so that it never moves in step."""
    return fresh_id(wanted, system.net.labels.union(trace))


class Names:
    """Hands out ids that differ from those of a net, and from each other."""

    def __init__(self, net: Net) -> None:
        self._taken = {*net.places, *(t.id for t in net.transitions)}

    def __call__(self, wanted: str) -> str:
        id = fresh_id(wanted, self._taken)
        self._taken.add(id)
        return id


def extended(system: AcceptingSystem, transitions: Iterable[Transition]) -> AcceptingSystem:
    """The system with more transitions, and any new places that they touch."""
    added = Net(transitions)
    places = dict.fromkeys((*system.net.places, *added.places))
    net = Net((*system.net.transitions, *added.transitions), places)
    return AcceptingSystem(net, system.initial, system.final)


RESET_SIZE = 3  # a transition and two arcs


def with_reset(system: AcceptingSystem, label: str | None) -> AcceptingSystem:
    """Add a transition that takes one token from the final place back to the initial one."""
    reset = Transition(Names(system.net)("reset"), label, [*system.final], [*system.initial])
    return extended(system, [reset])


def check_bound_kept(before: AcceptingSystem, after: AcceptingSystem) -> None:
    """Raise `CheckError` if a b-bounded system, with b at least 1, is no longer b-bounded."""
    if in_class(before, "bounded") and (bound := token_bound(before)) is not None:
        grown = token_bound(after)
        if grown is None or grown > max(1, bound):
            raise CheckError(f"the source is {bound}-bounded, but the target is not")
