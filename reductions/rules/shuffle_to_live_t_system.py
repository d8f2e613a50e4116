"""WordShuffle to Align on live, safe T-systems."""

from functools import cached_property

from reductions.rules.shuffle_to_t_system import ShuffleToTSystem
from reductions.rules.tools import RESET_SIZE, fresh_label, with_reset
from satalign.errors import CheckError
from satalign.model import AcceptingSystem, Align


class ShuffleToLiveTSystem(ShuffleToTSystem):
    """Close the T-system into a cycle, by a reset that no event matches."""

    name = "shuffle-to-live-t-system"
    promises = (
        *("t_system", "conflict_free", "free_choice", "bounded", "safe", "persistent"),
        *("live", "cyclic", "easy_sound", "sound"),
    )

    @cached_property
    def system(self) -> AcceptingSystem:
        system = ShuffleToTSystem(self.source).system
        return with_reset(system, fresh_label("reset", system, self.source.word))

    def check_claims(self, target: Align) -> None:
        if target.system.net.transitions[-1].label in target.trace:
            raise CheckError("an event matches the reset")

    def size_bound(self) -> int:
        return super().size_bound() + RESET_SIZE


class SilentReset(ShuffleToLiveTSystem):
    """The paper gives its reset no label. Left silent, it lets the parts run twice."""

    @cached_property
    def system(self) -> AcceptingSystem:
        return with_reset(ShuffleToTSystem(self.source).system, None)
