"""WordShuffle to Align on safe acyclic T-systems."""

from functools import cached_property
from typing import ClassVar

from reductions.problems.nets import ALIGN
from reductions.problems.shuffle import SHUFFLE, Owners, WordShuffle
from reductions.reduction import Reduction
from reductions.rules.tools import in_step
from satalign.model import AcceptingSystem, Align, Alignment, Net, Transition


class ShuffleToTSystem(Reduction[WordShuffle, Owners, Align, Alignment]):
    """Run one trace system per part in parallel, and ask for cost 0.

    >>> ShuffleToTSystem(WordShuffle("ba", ["a", "b"])).forward((1, 0))[1]
    Move(activity='b', transition='t1.0')
    """

    name = "shuffle-to-t-system"
    takes, gives = SHUFFLE, ALIGN
    promises: ClassVar[tuple[str, ...]] = (
        *("t_system", "conflict_free", "free_choice", "acyclic", "workflow_net"),
        *("bounded", "safe", "persistent", "easy_sound", "sound"),
    )

    @cached_property
    def system(self) -> AcceptingSystem:
        parts = self.source.parts
        steps = [Transition("split", None, "source", [f"p{i}.0" for i in range(len(parts))])]
        for i, part in enumerate(parts):
            steps += (
                Transition(f"t{i}.{j}", letter, f"p{i}.{j}", f"p{i}.{j + 1}")
                for j, letter in enumerate(part)
            )
        ends = [f"p{i}.{len(part)}" for i, part in enumerate(parts)]
        steps.append(Transition("join", None, ends, "sink"))
        return AcceptingSystem(Net(steps), "source", "sink")

    def target(self) -> Align:
        return Align(self.system, self.source.word)

    def forward(self, witness: Owners) -> Alignment:
        used = [0] * len(self.source.parts)
        run = ["split"]
        for owner in witness:
            run.append(f"t{owner}.{used[owner]}")
            used[owner] += 1
        return in_step(self.system.net, [*run, "join"])

    def backward(self, witness: Alignment) -> Owners:
        parts = enumerate(self.source.parts)
        owner = {f"t{i}.{j}": i for i, part in parts for j in range(len(part))}
        return tuple(owner[id] for _, id in witness if id in owner)

    def size_bound(self) -> int:
        return 4 * self.source.letters() + 3 * len(self.source.parts) + len(self.source.word) + 6
