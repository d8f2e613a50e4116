"""A process tree for a net that is one but for some small parts, its *rigid* parts.

A rigid part is either a fragment with one entry and one exit that the four rules leave standing, or
parallel branches that share a label. Its markings are explored: if the exit is reachable, and
nothing is left behind whenever it is reached, the rest of the net sees the rigid as one place.
"""

from collections.abc import Iterator

from satalign.analysis.blocks import Block, Ends, ReducibleNet, Rigid, subnet
from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.statespace import StateSpace
from satalign.deadline import Deadline
from satalign.model import Operator

_LEFT, _FRAGMENT = 400, 60  # nodes that the rules may leave in the net, and in one fragment


def tree_with_rigids(system: IndexedSystem, markings: int, deadline: Deadline) -> Block | None:
    """A tree whose parallel branches share no label, if rigids of so many markings give one."""
    if system.most_tokens > 1:
        return None
    net = _RigidNet(system, markings, deadline)
    net.reduce()
    while len(net.blocks) > 1:
        if len(net.blocks) > _LEFT or not net.tie_fragment():
            return None
        net.reduce()
    (root,) = net.blocks.values()
    parallels = [block for block in root.nodes() if block.operator is Operator.PARALLEL]
    return root if all(map(net.tie_branches, parallels)) else None


class _RigidNet(ReducibleNet):
    def __init__(self, system: IndexedSystem, markings: int, deadline: Deadline) -> None:
        super().__init__(system)
        self._system, self._markings, self._deadline = system, markings, deadline

    def tie_fragment(self) -> bool:
        """Fuse the smallest fragment into its entry; `False` if there is none that will do."""
        if (fragment := self._smallest_fragment()) is None:
            return False
        first, inner, last = fragment
        # An end's own block is part of the rigid only if the fragment can come back to it.
        again, onward = bool(self.before[first] & inner), bool(self.after[last] & inner)
        ends = self._ends[first][not again], self._ends[last][onward]
        successors = self.after[last] - inner
        parts = [self.blocks[first], *map(self._remove, sorted(inner)), self._remove(last)]
        start, stop = int(not again), len(parts) - (not onward)
        if (rigid := self._tie(parts[start:stop], ends)) is None:
            return False
        self._continue(first, [*parts[:start], rigid, *parts[stop:]], last, successors)
        return True

    def tie_branches(self, parallel: Block) -> bool:
        """Make a rigid of each group of branches that labels link; `False` if one is too large."""
        groups: list[tuple[set[str | None], list[Block]]] = []
        for branch in parallel.children:
            labels = {self._system.labels[t] for t in branch.transitions()} - {None}
            linked = [group for group in groups if group[0] & labels]
            groups = [group for group in groups if not group[0] & labels]
            members = [member for _, group in linked for member in group]
            groups.append((labels.union(*(theirs for theirs, _ in linked)), [*members, branch]))
        branches = []
        for _, group in groups:
            if len(group) == 1:
                branches += group
                continue
            starts, stops = ([p for member in group for p in member.ends[k]] for k in (0, 1))
            if (rigid := self._tie(group, (starts, stops))) is None:
                return False
            branches.append(rigid)
        parallel.children = branches
        return True

    def _tie(self, parts: list[Block], ends: Ends) -> Rigid | None:
        if max(*ends[0], *ends[1]) >= len(self._system.places):
            return None  # it would begin or end at a place that only the rules have
        rigid = Rigid([t for part in parts for t in part.transitions()], ends)
        states = StateSpace(IndexedSystem(subnet(self._system, rigid)))
        if not states.explore(self._markings, self._deadline) or states.final is None:
            return None
        guard, final = states.packing.guard, states.packing.final
        if any(((m | guard) - final) & guard == guard and m != final for m in states.markings):
            return None
        rigid.markings = len(states)
        return rigid

    def _smallest_fragment(self) -> tuple[int, set[int], int] | None:
        """Two places, and the nodes that have no other neighbours outside."""
        onward = self._ways_to_the_end()
        smallest, room = None, _FRAGMENT
        for first in [node for node in onward if node < 0]:
            self._deadline.check()
            for last in _places_after(first, onward, room):
                if (inner := self._between(first, last, room)) is not None:
                    smallest, room = (first, inner, last), len(inner) - 1
                    break
        return smallest

    def _ways_to_the_end(self) -> dict[int, int | None]:
        """For each node, the next on some way to a sink. An exit lies on all such ways."""
        todo = [node for node in self.blocks if node < 0 and not self.after[node]]
        onward: dict[int, int | None] = dict.fromkeys(todo)
        for node in todo:
            earlier = sorted(self.before[node] - onward.keys())
            onward |= dict.fromkeys(earlier, node)
            todo += earlier
        return onward

    def _between(self, first: int, last: int, room: int) -> set[int] | None:
        inner = self.after[first] | self.before[last]
        todo = list(inner)
        for node in todo:
            if len(inner) > room or not self.before[node] or not self.after[node]:
                return None
            new = (self.before[node] | self.after[node]) - inner - {first, last}
            inner |= new
            todo += new
        return inner


def _places_after(node: int | None, onward: dict[int, int | None], steps: int) -> Iterator[int]:
    for _ in range(steps + 1):
        if node is None or (node := onward[node]) is None:
            return
        if node < 0:
            yield node
