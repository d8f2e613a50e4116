"""Member on process trees to Member on safe and sound free-choice workflow nets."""

from collections.abc import Iterable
from functools import cached_property

from reductions.problems.nets import MEMBER
from reductions.problems.trees import TREE_MEMBER, Leaves, TreeMember
from reductions.reduction import Reduction
from satalign import formats
from satalign.errors import CheckError
from satalign.model import AcceptingSystem, FiringSequence, Marking, Member, tree_to_system


class TreeToWorkflowNet(Reduction[TreeMember, Leaves, Member, FiringSequence]):
    """Build the tree's net block by block; it has the same language."""

    name = "tree-to-workflow-net"
    takes, gives = TREE_MEMBER, MEMBER
    promises = ("workflow_net", "free_choice", "bounded", "safe", "easy_sound", "sound")
    keeps = ("acyclic", "s_system", "t_system")

    @cached_property
    def _system(self) -> AcceptingSystem:
        # The tree's string has no ids, so its leaves become t1, t2, ... from left to right.
        return tree_to_system(formats.parse_tree(str(self.source.tree)))

    @cached_property
    def _leaf(self) -> dict[str, int]:
        return {f"t{leaf + 1}": leaf for leaf in range(len(self.source.labels()))}

    def target(self) -> Member:
        return Member(self._system, self.source.trace)

    def forward(self, witness: Leaves) -> FiringSequence:
        """Before each leaf, fire the operators' own transitions that bring it its token."""
        net, marking = self._system.net, self._system.initial
        run: list[str] = []
        for leaf in [*(net.transition(f"t{leaf + 1}") for leaf in witness), None]:
            steps = self._route(marking, leaf.preset if leaf else self._system.final)
            if steps is None:
                raise CheckError("the net cannot follow the tree's run")
            steps += [leaf.id] if leaf else []
            marking = net.run(marking, steps)
            run += steps
        return tuple(run)

    def _route(self, marking: Marking, places: Iterable[str]) -> list[str] | None:
        """Mark the places without firing a leaf. This ends, as each cycle has a leaf on it."""
        run: list[str] = []
        for place in (place for place in places if place not in marking):
            for t in self._system.net.producers(place):
                if t.id not in self._leaf and (steps := self._route(marking, t.preset)) is not None:
                    run += [*steps, t.id]
                    break
            else:
                return None
        return run

    def backward(self, witness: FiringSequence) -> Leaves:
        return tuple(self._leaf[id] for id in witness if id in self._leaf)

    def size_bound(self) -> int:
        return 12 * sum(1 for _ in self.source.tree.nodes()) + len(self.source.trace)
