"""WordShuffle with identical parts to Align on bounded S-systems."""

from functools import cached_property
from typing import ClassVar

from reductions.problems.nets import ALIGN
from reductions.problems.shuffle import IDENTICAL_SHUFFLE, Owners, WordShuffle
from reductions.problems.system_classes import token_bound
from reductions.reduction import Reduction
from reductions.rules.tools import in_step
from satalign.errors import CheckError
from satalign.model import AcceptingSystem, Align, Alignment, firing_sequence, trace_system


class ShuffleToSSystem(Reduction[WordShuffle, Owners, Align, Alignment]):
    """Send one token per copy of the part through a single trace system."""

    name = "identical-shuffle-to-s-system"
    takes, gives = IDENTICAL_SHUFFLE, ALIGN
    promises: ClassVar[tuple[str, ...]] = (
        "s_system",
        "t_system",
        "free_choice",
        "acyclic",
        "bounded",
        "easy_sound",
        "sound",
    )

    @cached_property
    def system(self) -> AcceptingSystem:
        net, copies = trace_system(self.source.parts[0]).net, len(self.source.parts)
        return AcceptingSystem(net, {net.places[0]: copies}, {net.places[-1]: copies})

    def target(self) -> Align:
        return Align(self.system, self.source.word)

    def forward(self, witness: Owners) -> Alignment:
        steps = [iter(self.system.net.transitions) for _ in self.source.parts]
        return in_step(self.system.net, [next(steps[owner]).id for owner in witness])

    def backward(self, witness: Alignment) -> Owners:
        """Tokens have no identity, so let none overtake: the nth firing moves the nth copy."""
        run = firing_sequence(witness)
        copies = {id: iter(range(len(run))) for id in run}
        return tuple(next(copies[id]) for id in run)

    def size_bound(self) -> int:
        return 4 * len(self.source.parts[0]) + len(self.source.word) + 1

    def check_claims(self, target: Align) -> None:
        if token_bound(target.system) != len(self.source.parts):
            raise CheckError("the bound is not the number of copies")
