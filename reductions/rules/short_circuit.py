"""A workflow net to its short-circuited net."""

from reductions.problems.nets import MEMBER, MemberProblem
from reductions.problems.system_classes import in_class
from reductions.reduction import Reduction
from reductions.rules.tools import RESET_SIZE, check_bound_kept, fresh_label, with_reset
from satalign.deadline import ExhaustedError
from satalign.errors import CheckError
from satalign.model import FiringSequence, Member


class ShortCircuit(Reduction[Member, FiringSequence, Member, FiringSequence]):
    """Lead the sink back to the source: live and bounded just if the net was sound.

    No event matches the reset, so whether the trace is in the language does not change.
    """

    name = "short-circuit"
    takes, gives = MemberProblem("workflow_net"), MEMBER
    keeps = ("free_choice", "s_system", "easy_sound", "sound")

    def target(self) -> Member:
        system, trace = self.source.system, self.source.trace
        return Member(with_reset(system, fresh_label("reset", system, trace)), trace)

    def forward(self, witness: FiringSequence) -> FiringSequence:
        return witness

    def backward(self, witness: FiringSequence) -> FiringSequence:
        return witness

    def size_bound(self) -> int:
        return self.takes.size(self.source) + RESET_SIZE

    def check_claims(self, target: Member) -> None:
        before, after = self.source.system, target.system
        sound = in_class(before, "sound")
        live_and_bounded = in_class(after, "bounded") and in_class(after, "live")
        if sound is None or live_and_bounded is None:
            raise ExhaustedError("soundness, liveness or boundedness is undecided")
        if sound != live_and_bounded:
            raise CheckError(f"sound is {sound}, but live and bounded is {live_and_bounded}")
        if sound:
            check_bound_kept(before, after)
            if not in_class(after, "cyclic"):
                raise CheckError("the net is sound, but its short-circuited net is not cyclic")
