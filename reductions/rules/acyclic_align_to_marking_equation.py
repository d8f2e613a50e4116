"""Align on acyclic systems to an integer program, which puts it in NP."""

from collections import Counter

from reductions.problem import Search
from reductions.problems.marking_equation import MARKING_EQUATION, Counts, in_topological_order
from reductions.problems.nets import MIN_COST_REACH, AlignProblem, system_size
from reductions.reduction import Reduction
from reductions.rules.align_to_mincostreach import AlignToMinCostReach
from satalign.errors import CheckError
from satalign.model import (
    AcceptingSystem,
    Align,
    Alignment,
    Cost,
    Marking,
    MinCostReach,
    Move,
    Net,
    Transition,
)


def _in(gap: int, marking: Marking) -> Marking:
    return Marking({f"place{gap}.{place}": count for place, count in marking.items()})


def _id(gap: int, move: Move) -> str:
    return f"{move.kind}{gap}.{move.transition or ''}"


class AcyclicAlignToMarkingEquation(Reduction[Align, Alignment, MinCostReach, Counts]):
    """Copy the net once per gap between events. Unlike the product, the result is acyclic.

    An event's move, and a free transition for each token that it leaves alone, lead from one
    copy to the next. So there is one marking equation per gap.
    """

    name = "acyclic-align-to-marking-equation"
    takes, gives = AlignProblem("acyclic"), MARKING_EQUATION
    promises = ("acyclic",)

    def target(self) -> MinCostReach:
        system, trace, net = self.source.system, self.source.trace, self.source.system.net
        steps: list[Transition] = []
        costs: dict[str, Cost] = {}

        def add(gap: int, move: Move, taken: Marking, given: Marking) -> None:
            steps.append(Transition(_id(gap, move), None, taken, given))
            costs[_id(gap, move)] = self.source.costs.of(move, net)

        for gap in range(len(trace) + 1):
            for t in net.transitions:
                add(gap, Move(None, t.id), _in(gap, t.preset), _in(gap, t.postset))
        for gap, event in enumerate(trace):
            now, then = Marking(f"gap{gap}"), Marking(f"gap{gap + 1}")
            add(gap, Move(event, None), now, then)
            for t in (t for t in net.transitions if t.label == event):
                taken, given = now + _in(gap, t.preset), then + _in(gap + 1, t.postset)
                add(gap, Move(event, t.id), taken, given)
            steps += (
                Transition(f"keep{gap}.{p}", None, f"place{gap}.{p}", f"place{gap + 1}.{p}")
                for p in net.places
            )
        initial = Marking("gap0") + _in(0, system.initial)
        final = Marking(f"gap{len(trace)}") + _in(len(trace), system.final)
        places = dict.fromkeys([*initial, *Net(steps).places, *final])
        layered = AcceptingSystem(Net(steps, places), initial, final)
        return MinCostReach(layered, costs, self.source.threshold)

    def forward(self, witness: Alignment) -> Counts:
        net, marking, gap = self.source.system.net, self.source.system.initial, 0
        counts: Counter[str] = Counter()
        for move in witness:
            counts[_id(gap, move)] += 1
            left = marking
            if move.transition is not None:
                left = marking - net.transition(move.transition).preset
                marking = net.fire(marking, move.transition)
            if move.activity is not None:
                counts.update({f"keep{gap}.{p}": tokens for p, tokens in left.items()})
                gap += 1
        return counts

    def backward(self, witness: Counts) -> Alignment:
        system, moves = self.source.system, list[Move]()
        ids = [t.id for t in system.net.transitions]
        for gap, event in enumerate([*self.source.trace, None]):
            counts = {id: witness.get(_id(gap, Move(None, id)), 0) for id in ids}
            moves += (Move(None, id) for id in in_topological_order(system, counts))
            if event is not None:
                options = [Move(event, id) for id in (None, *ids)]
                moves += (move for move in options if witness.get(_id(gap, move)))
        return tuple(moves)

    def size_bound(self) -> int:
        return (len(self.source.trace) + 1) * (4 * system_size(self.source.system) + 4)


class PrintedProgram(AcyclicAlignToMarkingEquation):
    """The marking equation of the synchronous product, which is taken to be acyclic."""

    takes = AlignProblem("plain", "acyclic")

    def target(self) -> MinCostReach:
        return AlignToMinCostReach(self.source).target()

    def forward(self, witness: Alignment) -> Counts:
        return Counter(AlignToMinCostReach(self.source).forward(witness))

    def backward(self, witness: Counts) -> Alignment:
        """Look for any order in which the counted transitions can fire."""
        system = self.target().system
        quota = Marking({f"quota.{id}": times for id, times in witness.items()})
        steps = [
            Transition(t.id, None, t.preset + Marking(f"quota.{t.id}"), t.postset)
            for t in system.net.transitions
        ]
        net = Net(steps, dict.fromkeys([*system.net.places, *Net(steps).places]))
        rationed = AcceptingSystem(net, system.initial + quota, system.final)
        run = MIN_COST_REACH.solve(MinCostReach(rationed, {}), Search())
        if run is None:
            raise CheckError("the solution of the marking equation fires in no order")
        return AlignToMinCostReach(self.source).backward(run)
