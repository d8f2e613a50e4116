"""Traces, moves and alignments."""

from collections.abc import Iterable
from typing import NamedTuple

from satalign.errors import InputError

Trace = tuple[str, ...]
FiringSequence = tuple[str, ...]


class Move(NamedTuple):
    """An activity and a transition id; `None` is the paper's no-move symbol."""

    activity: str | None
    transition: str | None

    @property
    def kind(self) -> str:
        """One of `sync`, `log` and `model`. A silent move is a model move."""
        if self.activity is None:
            return "model"
        return "log" if self.transition is None else "sync"


Alignment = tuple[Move, ...]


def as_trace(activities: Iterable[str]) -> Trace:
    """Freeze a sequence of activities. A string is a word: one activity per character."""
    try:
        trace = tuple(activities)
    except TypeError:
        raise InputError(f"a trace is a sequence of activities, not {activities!r}") from None
    for activity in trace:
        if not isinstance(activity, str):
            raise InputError(f"an activity must be text, not {activity!r}")
    return trace


def firing_sequence(alignment: Iterable[Move]) -> FiringSequence:
    """The model's side of an alignment."""
    return tuple(move.transition for move in alignment if move.transition is not None)
