"""WordShuffle with identical parts to Align on live, bounded S-systems."""

from functools import cached_property

from reductions.rules.shuffle_to_s_system import ShuffleToSSystem
from reductions.rules.tools import RESET_SIZE, fresh_label, with_reset
from satalign.errors import CheckError
from satalign.model import AcceptingSystem, Align


class ShuffleToLiveSSystem(ShuffleToSSystem):
    """Close the S-system into a cycle, by a reset that no event matches."""

    name = "identical-shuffle-to-live-s-system"
    promises = (
        *("s_system", "t_system", "free_choice", "bounded"),
        *("live", "cyclic", "easy_sound", "sound"),
    )

    @cached_property
    def system(self) -> AcceptingSystem:
        system = ShuffleToSSystem(self.source).system
        return with_reset(system, fresh_label("reset", system, self.source.word))

    def check_claims(self, target: Align) -> None:
        if target.system.net.transitions[-1].label in target.trace:
            raise CheckError("an event matches the reset")

    def size_bound(self) -> int:
        return super().size_bound() + RESET_SIZE


class SilentReset(ShuffleToLiveSSystem):
    """The paper gives its reset no label. Left silent, it lets a token go round twice."""

    @cached_property
    def system(self) -> AcceptingSystem:
        return with_reset(ShuffleToSSystem(self.source).system, None)
