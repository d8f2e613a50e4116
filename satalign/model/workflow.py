"""The workflow net of a process tree."""

from itertools import count

from satalign.model.marking import Tokens
from satalign.model.net import AcceptingSystem, Net, Transition, fresh_id
from satalign.model.tree import Operator, Tree

Part = tuple[Tree, str, str]  # a subtree, to be built between two places


def tree_to_system(tree: Tree) -> AcceptingSystem:
    """Build the paper's safe and sound workflow net, free-choice for its four operators.

    Leaves keep their ids. Those without one are `t1`, `t2`, ... from left to right.

    >>> from satalign.model.tree import parallel
    >>> [t.id for t in tree_to_system(parallel("a", "b")).net.transitions]
    ['split1', 'join1', 't1', 't2']
    """
    builder = _Builder({n.id for n in tree.nodes() if n.id is not None and not n.children})
    source, sink = builder.place("source"), builder.place("sink")
    stack = [(tree, source, sink)]
    while stack:
        stack += reversed(builder.expand(*stack.pop()))
    return AcceptingSystem(Net(builder.transitions, builder.places), source, sink)


class _Builder:
    def __init__(self, leaf_ids: set[str]) -> None:
        self.places: list[str] = []
        self.transitions: list[Transition] = []
        self._taken = set(leaf_ids)
        self._unused = leaf_ids  # a subtree may occur twice, but an id may not
        self._leaves, self._operators = count(1), count(1)

    def _fresh(self, wanted: str) -> str:
        id = fresh_id(wanted, self._taken)
        self._taken.add(id)
        return id

    def place(self, name: str | None = None) -> str:
        self.places.append(self._fresh(name or f"p{len(self.places) - 1}"))
        return self.places[-1]

    def _silent(self, name: str, preset: Tokens, postset: Tokens) -> None:
        self.transitions.append(Transition(self._fresh(name), None, preset, postset))

    def expand(self, node: Tree, start: str, end: str) -> list[Part]:
        """Add the node's own places and transitions; return what its children have to fill."""
        if node.operator is None:
            number = next(self._leaves)
            id = node.id if node.id in self._unused else self._fresh(node.id or f"t{number}")
            self._unused.discard(id)
            self.transitions.append(Transition(id, node.label, start, end))
            return []
        if node.operator is Operator.SEQUENCE:
            stops = [start, *(self.place() for _ in node.children[1:]), end]
            return list(zip(node.children, stops, stops[1:], strict=False))
        if node.operator is Operator.CHOICE:
            return [(child, start, end) for child in node.children]
        number = next(self._operators)
        if node.operator is Operator.LOOP:
            before, after = self.place(), self.place()
            self._silent(f"enter{number}", start, before)
            self._silent(f"exit{number}", after, end)
            return [(node.children[0], before, after), (node.children[1], after, before)]
        return self._branches(node, number, start, end)

    def _branches(self, node: Tree, number: int, start: str, end: str) -> list[Part]:
        parts = [(child, self.place(), self.place()) for child in node.children]
        opened, closed = [part[1] for part in parts], [part[2] for part in parts]
        if node.operator is Operator.OR:
            none, some = self.place(), self.place()  # has any branch begun?
            opened = [*(self.place() for _ in parts), none]
            for branch, (_, first, last) in enumerate(parts):
                waiting, name = opened[branch], f"{number}.{branch + 1}"
                self._silent(f"first{name}", [waiting, none], [first, some])
                self._silent(f"also{name}", [waiting, some], [first, some])
                self._silent(f"skip{name}", [waiting, some], [last, some])
            closed.append(some)
        elif node.operator is Operator.INTERLEAVING:
            turn = self.place()
            opened = [*(self.place() for _ in parts), turn]
            closed = [*(self.place() for _ in parts), turn]
            for branch, (_, first, last) in enumerate(parts):
                self._silent(f"begin{number}.{branch + 1}", [opened[branch], turn], first)
                self._silent(f"end{number}.{branch + 1}", last, [closed[branch], turn])
        self._silent(f"split{number}", start, opened)
        self._silent(f"join{number}", closed, end)
        return parts
