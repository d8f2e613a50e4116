"""The classes of accepting systems that reductions require, promise and keep."""

from collections.abc import Callable
from functools import lru_cache

from satalign.analyse import classify
from satalign.analysis.classes.classification import Classification
from satalign.deadline import ExhaustedError
from satalign.model import AcceptingSystem, Marking

# What a reduction keeps if it leaves the system alone.
SYSTEM_CLASSES = (
    *("workflow_net", "free_choice", "conflict_free", "s_system", "t_system", "acyclic"),
    *("bounded", "safe", "live", "cyclic", "easy_sound", "sound"),
)

_STATE_LIMIT = 20_000


@lru_cache(maxsize=4)
def _classified(system: AcceptingSystem) -> Classification:
    return classify(system, limit=_STATE_LIMIT)


def _arcs(system: AcceptingSystem) -> list[Marking]:
    return [marking for t in system.net.transitions for marking in (t.preset, t.postset)]


def _are_sets(*markings: Marking) -> bool:
    return all(marking.total() == len(marking) for marking in markings)


def _plain(system: AcceptingSystem) -> bool:
    """Connected and without weights, as in the paper, and with no empty marking or arc set.

    Printed constructions are tried on these alone, so no counterexample rests on an edge case.
    """
    filled = all([system.initial, system.final, *_arcs(system)])
    return filled and _are_sets(*_arcs(system)) and bool(in_class(system, "connected"))


_FURTHER: dict[str, Callable[[AcceptingSystem], bool]] = {
    "workflow_net": lambda system: _classified(system).has_workflow_markings,
    "ordinary": lambda system: _are_sets(*_arcs(system)),
    "set_markings": lambda system: _are_sets(system.initial, system.final),
    "plain": _plain,
}


def in_class(system: AcceptingSystem, name: str) -> bool | None:
    """A property of `classify`, or one of the few above; `None` is undecided.

    A `workflow_net` must also run from one token on its source to one on its sink.
    """
    if name in _FURTHER:
        return _FURTHER[name](system)
    return _classified(system).verdict(name).holds


def token_bound(system: AcceptingSystem) -> int | None:
    """The most tokens that a place can hold, or `None` if there is no bound."""
    found = _classified(system)
    if found.bound is None and found.properties["bounded"] is not False:
        raise ExhaustedError("the bound is undecided")
    return found.bound
