"""Recover the process tree of a block-structured net.

Every place and transition starts as a block of its own, and four rules fuse blocks: two in
series, twin transitions (choice), twin places (parallel), and a transition that returns to its
only place (loop). A place's block runs while a token passes through. Each rule keeps the complete
firing sequences, so if a single place remains, its block describes them exactly, and the system
is safe and sound.
"""

from collections import deque
from collections.abc import Iterator, Sequence

from satalign.analysis.indexed import IndexedSystem
from satalign.model import AcceptingSystem, Net, Operator

Ends = tuple[list[int], list[int]]


class Block:
    """A process tree whose leaves are transitions; the empty sequence is `NOTHING`.

    A loop and a parallel branch also have `ends`: the places that are marked when it starts, and
    when it may stop.
    """

    __slots__ = ("children", "ends", "operator", "transition")
    ends: Ends

    def __init__(
        self, operator: Operator | None, children: Sequence["Block"] = (), transition: int = -1
    ) -> None:
        self.operator, self.children, self.transition = operator, children, transition

    def nodes(self) -> Iterator["Block"]:
        """All blocks within, each before its children, from left to right."""
        stack = [self]
        while stack:
            block = stack.pop()
            yield block
            stack += reversed(block.children)

    def transitions(self) -> list[int]:
        return [block.transition for block in self.nodes() if block.operator is None]


class Rigid(Block):
    """Transitions that form no tree. Like those of a loop, they may fire any number of times."""

    __slots__ = ("markings",)
    markings: int

    def __init__(self, transitions: Sequence[int], ends: Ends) -> None:
        super().__init__(Operator.LOOP, [Block(None, (), t) for t in transitions])
        self.ends = ends


NOTHING = Block(Operator.SEQUENCE)


def subnet(system: IndexedSystem, block: Block) -> AcceptingSystem:
    """The system whose complete firing sequences are those of a block with `ends`."""
    net = system.system.net
    steps = [net.transitions[t] for t in block.transitions()]
    starts, stops = ([net.places[p] for p in places] for places in block.ends)
    touched = [p for t in steps for p in (*t.preset, *t.postset)]
    return AcceptingSystem(Net(steps, dict.fromkeys([*touched, *starts, *stops])), starts, stops)


def recover_blocks(system: IndexedSystem) -> Block | None:
    """The tree whose words are the system's complete firing sequences, if the rules find it."""
    if system.most_tokens > 1:
        return None
    graph = ReducibleNet(system)
    graph.reduce()
    return next(iter(graph.blocks.values())) if len(graph.blocks) == 1 else None


def _join(operator: Operator, *parts: Block) -> Block:
    """Combine blocks under an associative operator. The parts are used up."""
    children: list[Block] = []
    for part in parts:
        if part is NOTHING and operator is not Operator.CHOICE:
            continue
        if part.operator is not operator:
            children.append(part)
        elif not children and isinstance(part.children, list):
            children = part.children
        else:
            children += part.children
    if len(children) < 2:
        return children[0] if children else NOTHING
    return Block(operator, children)


class ReducibleNet:
    """A net under the four rules. Transition t is node t, and place p is node ~p."""

    def __init__(self, system: IndexedSystem) -> None:
        # A start and an end transition turn both markings into single places.
        start, end = len(system.transitions), len(system.transitions) + 1
        source, sink = ~len(system.places), ~(len(system.places) + 1)
        self.blocks = {t: Block(None, (), t) for t in system.transitions}
        self.blocks |= dict.fromkeys([start, end, *range(-1, sink - 1, -1)], NOTHING)
        self.before: dict[int, set[int]] = {node: set() for node in self.blocks}
        self.after: dict[int, set[int]] = {node: set() for node in self.blocks}
        arcs = [(source, start), (end, sink)]
        arcs += [(start, ~p) for p in system.places if system.initial[p]]
        arcs += [(~p, end) for p in system.places if system.final[p]]
        arcs += [(~p, t) for t in system.transitions for p, _ in system.preset[t]]
        arcs += [(t, ~p) for t in system.transitions for p, _ in system.postset[t]]
        for tail, head in arcs:
            self.after[tail].add(head)
            self.before[head].add(tail)
        self._ends = {node: ([~node], [~node]) for node in self.blocks if node < 0}
        self._by_neighbours: dict[tuple[frozenset[int], frozenset[int]], int] = {}

    def reduce(self) -> None:
        queue, queued = deque(self.blocks), set(self.blocks)
        while queue:
            node = queue.popleft()
            queued.remove(node)
            if node not in self.blocks:
                continue
            fused = self._fuse_series(node)
            if fused is None:
                fused = self._fuse_twins(node)
            if fused is not None:
                # Following a sequence at once saves most trips through the queue.
                while len(self.after[fused]) == 1 and self._extends(fused):
                    pass
                changed = {fused, *self.before[fused], *self.after[fused]} - queued
                queue += sorted(changed)
                queued |= changed

    def _extends(self, first: int) -> bool:
        (node,) = self.after[first]
        return self._fuse_series(node) is not None

    def _fuse_series(self, node: int) -> int | None:
        if len(self.before[node]) != 1 or len(self.after[node]) != 1:
            return None
        (first,), (last,) = self.before[node], self.after[node]
        if first == last:
            if node < 0:
                return None
            self.blocks[first] = Block(Operator.LOOP, (self.blocks[first], self._remove(node)))
            self.blocks[first].ends = self._ends[first]
            return first
        if len(self.after[first]) != 1 or len(self.before[last]) != 1:
            return None
        successors = self.after[last]
        parts = self.blocks[first], self._remove(node), self._remove(last)
        self._continue(first, parts, last, successors)
        return first

    def _continue(self, first: int, parts: Sequence[Block], last: int, onward: set[int]) -> None:
        """Let `first` run the parts in sequence, and then go on as the removed `last` did."""
        self.blocks[first] = _join(Operator.SEQUENCE, *parts)
        if first < 0:
            self._ends[first] = self._ends[first][0], self._ends[last][1]
        self.after[first] = onward
        for successor in onward:
            self.before[successor].add(first)

    def _fuse_twins(self, node: int) -> int | None:
        before, after = self.before[node], self.after[node]
        if not before or not after:
            return None
        key = frozenset(before), frozenset(after)
        twin = self._by_neighbours.get(key, node)
        alike = self.before.get(twin) == before and self.after.get(twin) == after
        if twin == node or not alike:
            self._by_neighbours[key] = node
            return None
        operator = Operator.PARALLEL if node < 0 else Operator.CHOICE
        for branch in (twin, node) if node < 0 else ():
            if self.blocks[branch] is not NOTHING:
                self.blocks[branch].ends = self._ends[branch]
        if node < 0:
            starts, stops = self._ends[twin]
            if self.blocks[twin].operator is not Operator.PARALLEL:  # then a branch keeps the lists
                starts, stops = self._ends[twin] = starts.copy(), stops.copy()
            starts += self._ends[node][0]
            stops += self._ends[node][1]
        self.blocks[twin] = _join(operator, self.blocks[twin], self._remove(node))
        return twin

    def _remove(self, node: int) -> Block:
        for tail in self.before.pop(node):
            self.after[tail].remove(node)
        for head in self.after.pop(node):
            self.before[head].remove(node)
        return self.blocks.pop(node)
