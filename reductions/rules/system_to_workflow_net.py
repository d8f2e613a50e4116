"""Any accepting system to a workflow net with the same language."""

from functools import cached_property
from typing import ClassVar

from reductions.problems.nets import MEMBER, MemberProblem
from reductions.reduction import Reduction
from reductions.rules.frame import Frame, framed_size
from reductions.rules.tools import check_bound_kept, extended, restrict
from satalign.imports import load
from satalign.model import AcceptingSystem, FiringSequence, Marking, Member, Net, Transition


class SystemToWorkflowNet(Reduction[Member, FiringSequence, Member, FiringSequence]):
    """Add a source and a sink, and tie in each node that is on no path between them.

    A dead transition, on a loop with the control place, ties in the places. A transition
    that lacks an input or an output gets a loop with the control place itself.
    """

    name = "system-to-workflow-net"
    takes, gives = MEMBER, MEMBER
    promises = ("workflow_net",)
    keeps: ClassVar[tuple[str, ...]] = ("bounded", "safe", "easy_sound")

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self.source.system)

    def target(self) -> Member:
        frame, control = self._frame, Marking(self._frame.running)
        steps = [
            t
            if t.preset and t.postset
            else Transition(t.id, t.label, t.preset + control, t.postset + control)
            for t in frame.system.net.transitions
        ]
        system = AcceptingSystem(Net(steps, frame.system.net.places), frame.source, frame.sink)
        if stray := _off_the_way(system.net, frame.source, frame.sink):
            tied = [frame.running, frame.fresh("never"), *stray]
            system = extended(system, [Transition(frame.fresh("tie"), None, tied, tied)])
        return Member(system, self.source.trace)

    def forward(self, witness: FiringSequence) -> FiringSequence:
        return self._frame.around(witness)

    def backward(self, witness: FiringSequence) -> FiringSequence:
        return restrict(witness, self.source.system.net)

    def size_bound(self) -> int:
        net = self.source.system.net
        ties = 2 * (len(net.places) + len(net.transitions)) + 6
        return framed_size(self.source.system) + ties + len(self.source.trace)

    def check_claims(self, target: Member) -> None:
        check_bound_kept(self.source.system, target.system)


def _off_the_way(net: Net, source: str, sink: str) -> list[str]:
    """The places that are on no path from the source to the sink."""
    networkx = load("networkx")
    graph = networkx.DiGraph()
    for t in net.transitions:
        graph.add_edges_from([*((p, t.id) for p in t.preset), *((t.id, p) for p in t.postset)])
    between = networkx.descendants(graph, source) & networkx.ancestors(graph, sink)
    return [place for place in net.places if place not in between and place not in (source, sink)]


class PrintedConversion(SystemToWorkflowNet):
    """A start transition makes the initial marking, and an end transition takes the final one."""

    takes = MemberProblem("plain", "set_markings")
    keeps = ()

    def target(self) -> Member:
        frame, system = self._frame, self.source.system
        begin, end = frame.around(())
        ends = [
            Transition(begin, None, frame.source, system.initial),
            Transition(end, None, system.final, frame.sink),
        ]
        net = extended(system, ends).net
        return Member(AcceptingSystem(net, frame.source, frame.sink), self.source.trace)

    def check_claims(self, target: Member) -> None:
        pass
