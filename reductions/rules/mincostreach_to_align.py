"""MinCostReach to Align, on safe, bounded and general systems."""

from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from reductions.problems.nets import ALIGN, MIN_COST_REACH, MinCostReachProblem
from reductions.reduction import Reduction
from reductions.rules.frame import Frame, framed_size, layers
from reductions.rules.tools import Names, check_bound_kept, extended, restrict
from satalign.errors import InputError
from satalign.model import (
    AcceptingSystem,
    Align,
    Alignment,
    Cost,
    Costs,
    FiringSequence,
    Marking,
    MinCostReach,
    Move,
    Transition,
    firing_sequence,
)


class MinCostReachToAlign(Reduction[MinCostReach, FiringSequence, Align, Alignment]):
    """Align the empty trace; a shortcut dearer than the threshold keeps the system easy sound."""

    name = "mincostreach-to-align"
    takes, gives = MIN_COST_REACH, ALIGN
    promises = ("easy_sound",)
    keeps: ClassVar[tuple[str, ...]] = ("acyclic", "bounded", "safe")

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self.source.system)

    def target(self) -> Align:
        skip = {self._frame.skip: self.source.threshold + 1}
        return self._question(self._frame.with_skip("skip"), skip)

    def _question(self, system: AcceptingSystem, gadget: dict[str, Cost]) -> Align:
        costs = Costs(model={**self.source.move_costs().model, **gadget})
        return Align(system, (), self.source.threshold, costs)

    def forward(self, witness: FiringSequence) -> Alignment:
        return tuple(Move(None, id) for id in self._frame.around(witness))

    def backward(self, witness: Alignment) -> FiringSequence:
        return restrict(firing_sequence(witness), self.source.system.net)

    def size_bound(self) -> int:
        return framed_size(self.source.system)

    def check_claims(self, target: Align) -> None:
        check_bound_kept(self.source.system, target.system)


class SafeMinCostReachToAlign(MinCostReachToAlign):
    """The same on safe systems, which stay safe even if the target marking is not."""

    name = "safe-mincostreach-to-align"
    takes = MinCostReachProblem("safe")


class _Printed(MinCostReachToAlign):
    """The printed gadgets add transitions only, and claim the class but not its bound."""

    def forward(self, witness: FiringSequence) -> Alignment:
        return tuple(Move(None, id) for id in witness)

    def check_claims(self, target: Align) -> None:
        pass


class PrintedSkip(_Printed):
    """One transition leads from the initial marking to the target, and the net runs on."""

    name = SafeMinCostReachToAlign.name
    takes = MinCostReachProblem("plain", "set_markings", "safe")
    keeps = ("bounded", "safe")

    def target(self) -> Align:
        system = self.source.system
        skip = Transition(Names(system.net)("skip"), "skip", system.initial, system.final)
        return self._question(extended(system, [skip]), {skip.id: self.source.threshold + 1})


class PrintedGadget(_Printed):
    """Transitions move the difference of the markings into d + 1 places, and out again."""

    takes = MinCostReachProblem("plain", "bounded")
    keeps = ("bounded",)

    def target(self) -> Align:
        system, fresh = self.source.system, Names(self.source.system.net)
        start, goal = system.initial, system.final
        if not start or not goal:
            raise InputError("each transition of the gadget needs an input and an output place")
        taken = Marking({p: max(0, start[p] - goal[p]) for p in start})
        given = Marking({p: max(0, goal[p] - start[p]) for p in goal})
        buffer = [fresh(f"g{n}") for n in range(max([0, *taken.values(), *given.values()]) + 1)]
        if not taken or not given:  # borrow a token, so that no transition lacks an arc
            borrowed = Marking(next(p for p in start if p in goal))
            taken, given = taken + borrowed, given + borrowed
        gadget = [
            Transition(fresh(f"in{n}"), "skip", tokens, buffer[n :: len(layers(taken))])
            for n, tokens in enumerate(layers(taken))
        ] + [
            Transition(fresh(f"out{n}"), "skip", buffer[n :: len(layers(given))], tokens)
            for n, tokens in enumerate(layers(given))
        ]
        price = Fraction(self.source.threshold + 1, 2)
        return self._question(extended(system, gadget), {t.id: price for t in gadget})
