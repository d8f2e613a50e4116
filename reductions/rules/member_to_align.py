"""Member to Align."""

from functools import cached_property
from typing import ClassVar

from reductions.problems.nets import ALIGN, MEMBER, MemberProblem
from reductions.problems.system_classes import SYSTEM_CLASSES
from reductions.reduction import Reduction
from reductions.rules.frame import Frame, framed_size
from reductions.rules.tools import (
    Names,
    check_bound_kept,
    extended,
    fresh_label,
    in_step,
    restrict,
)
from satalign.model import Align, Alignment, FiringSequence, Member, Transition, firing_sequence


class EasySoundMemberToAlign(Reduction[Member, FiringSequence, Align, Alignment]):
    """Ask for cost 0 under the standard costs, and leave the system as it is."""

    name = "easy-sound-member-to-align"
    takes, gives = MemberProblem("easy_sound"), ALIGN
    promises = ("easy_sound",)
    keeps: ClassVar[tuple[str, ...]] = SYSTEM_CLASSES

    def target(self) -> Align:
        return Align(self.source.system, self.source.trace)

    def forward(self, witness: FiringSequence) -> Alignment:
        return in_step(self.source.system.net, witness)

    def backward(self, witness: Alignment) -> FiringSequence:
        return restrict(firing_sequence(witness), self.source.system.net)

    def size_bound(self) -> int:
        return self.takes.size(self.source)


class MemberToAlign(EasySoundMemberToAlign):
    """Ask for cost 0; a shortcut that no event matches makes any system easy sound."""

    name = "member-to-align"
    takes = MEMBER
    keeps = ("acyclic", "bounded", "safe")

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self.source.system)

    def target(self) -> Align:
        label = fresh_label("skip", self.source.system, self.source.trace)
        return Align(self._frame.with_skip(label), self.source.trace)

    def forward(self, witness: FiringSequence) -> Alignment:
        return in_step(self._frame.system.net, self._frame.around(witness))

    def size_bound(self) -> int:
        return framed_size(self.source.system) + len(self.source.trace)

    def check_claims(self, target: Align) -> None:
        check_bound_kept(self.source.system, target.system)


class PrintedMemberSkip(EasySoundMemberToAlign):
    """One transition leads from the initial marking to the final one, and the net runs on."""

    name = MemberToAlign.name
    takes = MemberProblem("plain", "set_markings", "safe")
    keeps = ("bounded", "safe")

    def target(self) -> Align:
        system, trace = self.source.system, self.source.trace
        label = fresh_label("skip", system, trace)
        skip = Transition(Names(system.net)("skip"), label, [*system.initial], [*system.final])
        return Align(extended(system, [skip]), trace)

    def size_bound(self) -> int:
        return super().size_bound() + 2 * len(self.source.system.net.places) + 1
