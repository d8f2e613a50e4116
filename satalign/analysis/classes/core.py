"""Shrink a net by the reduction rules of the block structure, and examine what remains."""

from functools import cached_property

from satalign.analysis.blocks import ReducibleNet
from satalign.analysis.classes.exploration import Exploration
from satalign.analysis.classes.freechoice import FreeChoice
from satalign.analysis.classes.structure import ordinary
from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, yes
from satalign.model import AcceptingSystem, Net, Transition


def reduced(subject: Subject) -> Subject | None:
    """A smaller workflow net; if that is safe and sound, so is the system."""
    # A transition without output could swallow, unseen, the tokens that pile up before it.
    if not all(subject.postset) or not ordinary(subject).holds:
        return None
    if max(subject.initial, default=0) != 1 or max(subject.final) != 1:
        return None
    graph = ReducibleNet(subject)
    source = ~len(subject.places)
    graph.reduce()
    places = [node for node in graph.blocks if node < 0]
    sinks = [p for p in places if not graph.after[p]]
    if len(sinks) != 1 or len(places) >= len(subject.places):
        return None
    transitions = [
        Transition(
            str(t), None, map(str, sorted(graph.before[t])), map(str, sorted(graph.after[t]))
        )
        for t in graph.blocks
        if t >= 0
    ]
    net = Net(transitions, map(str, places))
    return Subject(AcceptingSystem(net, str(source), str(sinks[0])))


class Core:
    def __init__(self, subject: Subject, limit: int) -> None:
        self._subject, self._limit = subject, limit

    @cached_property
    def _verdict(self) -> Verdict | None:
        core = reduced(self._subject)
        if core is None:
            return None
        shrunk = f"reduction rules leave {len(core.places)} places, which are safe and sound"
        if FreeChoice(core).safe():
            return yes(f"{shrunk} by the rank theorem")
        explored = Exploration(core, self._limit)
        if all(verdict and verdict.holds for verdict in (explored.safe(), explored.sound())):
            return yes(f"{shrunk} by exploring all their markings")
        return None

    def sound(self) -> Verdict | None:
        return self._verdict

    safe = sound
