"""Helpers for the witness maps and labels of reductions on nets."""

from collections.abc import Iterable

from satalign.model import AcceptingSystem, Alignment, FiringSequence, Move, Net, Trace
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
