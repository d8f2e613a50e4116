"""A Turing machine with bounded space to Align on cyclic, live, safe systems."""

from functools import cached_property

from reductions.rules.tools import RESET_SIZE, with_reset
from reductions.turing.to_workflow_net import MachineToWorkflowNet
from satalign.model import AcceptingSystem


class MachineToLiveSystem(MachineToWorkflowNet):
    """Short-circuit the machine's sound workflow net, by a reset that no event matches."""

    name = "tm-to-live-system"
    promises = ("bounded", "safe", "live", "cyclic", "easy_sound", "sound")

    @cached_property
    def system(self) -> AcceptingSystem:
        return with_reset(MachineToWorkflowNet(self.source).system, "reset")

    def size_bound(self) -> int:
        return super().size_bound() + RESET_SIZE
