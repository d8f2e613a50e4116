"""Any system to a free-choice system with the same language and the same costs."""

from functools import cached_property

from reductions.problems.nets import ALIGN, AlignProblem
from reductions.reduction import Reduction
from reductions.rules.tools import Names, check_bound_kept
from satalign.model import AcceptingSystem, Align, Alignment, Move, Net, Transition


class ToFreeChoice(Reduction[Align, Alignment, Align, Alignment]):
    """Let each token choose its transition, by a silent step, before it waits for the others.

    A wrong choice is a deadlock, so liveness and soundness are lost. With the empty trace
    and free moves the question is Reach; with threshold 0 it is Member.
    """

    name = "to-free-choice"
    takes, gives = AlignProblem("ordinary"), ALIGN
    promises = ("free_choice",)
    keeps = ("acyclic", "workflow_net", "bounded", "safe", "easy_sound")

    def _conflicts(self, place: str, transition: Transition) -> bool:
        return len(self.source.system.net.consumers(place)) > 1 and len(transition.preset) > 1

    @cached_property
    def _choices(self) -> dict[str, dict[str, Transition]]:
        """For each transition and input place, the silent step that takes the arc's place."""
        net = self.source.system.net
        fresh = Names(net)
        return {
            t.id: {
                p: Transition(fresh(f"choose.{p}.{t.id}"), None, p, fresh(f"chosen.{p}.{t.id}"))
                for p in t.preset
                if self._conflicts(p, t)
            }
            for t in net.transitions
        }

    def target(self) -> Align:
        system, steps = self.source.system, []
        for t in system.net.transitions:
            choices = self._choices[t.id]
            preset = [q for p in t.preset for q in (choices[p].postset if p in choices else [p])]
            steps += [*choices.values(), Transition(t.id, t.label, preset, t.postset)]
        net = Net(steps, dict.fromkeys([*system.net.places, *Net(steps).places]))
        changed = AcceptingSystem(net, system.initial, system.final)
        return Align(changed, self.source.trace, self.source.threshold, self.source.costs)

    def forward(self, witness: Alignment) -> Alignment:
        moves: list[Move] = []
        for move in witness:
            if move.transition is not None:
                moves += (Move(None, step.id) for step in self._choices[move.transition].values())
            moves.append(move)
        return tuple(moves)

    def backward(self, witness: Alignment) -> Alignment:
        return tuple(m for m in witness if m.transition is None or m.transition in self._choices)

    def size_bound(self) -> int:
        return self.takes.size(self.source) + 4 * self.source.system.net.arc_count

    def check_claims(self, target: Align) -> None:
        check_bound_kept(self.source.system, target.system)


class PrintedFreeChoice(ToFreeChoice):
    """Only the arcs that break the paper's definition are replaced, all at once."""

    takes = AlignProblem("plain")

    def _conflicts(self, place: str, transition: Transition) -> bool:
        return any(t.preset != transition.preset for t in self.source.system.net.consumers(place))
