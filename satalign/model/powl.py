"""POWL models: partial orders, choices and loops, over activities and process trees."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import Literal

from satalign.errors import InputError
from satalign.model import tree as trees
from satalign.model.display import Displayable
from satalign.model.marking import Marking
from satalign.model.net import AcceptingSystem, Net, Transition, fresh_id
from satalign.model.tree import TAU, Tree
from satalign.model.workflow import tree_to_system

Pair = tuple[int, int]


@dataclass(frozen=True, init=False)
class Powl(Displayable):
    """A partial order, a choice or a loop (do, redo). A child may be a label or a process tree.

    In a partial order every child runs once, and a pair `(i, j)` of `order` makes child `i`
    end before child `j` begins. Only the pairs that no others imply are kept.

    >>> partial_order("a", "b", "c", order=[(0, 1), (1, 2), (0, 2)]).order
    ((0, 1), (1, 2))
    """

    operator: Literal["order", "choice", "loop"]
    children: tuple["Powl | Tree", ...]
    order: tuple[Pair, ...]

    def __init__(
        self, operator: str, children: Iterable["Powl | Tree | str"], order: Iterable[Pair] = ()
    ) -> None:
        parts = tuple(Tree(label=c) if isinstance(c, str) else c for c in children)
        pairs = tuple(order)
        if operator not in ("order", "choice", "loop"):
            raise InputError(f"a POWL operator is order, choice or loop, not {operator!r:.60}")
        for part in parts:
            if not isinstance(part, Powl | Tree):
                raise InputError(f"a POWL child is a label, a tree or a POWL model: {part!r:.60}")
        if not parts:
            raise InputError(f"the POWL operator {operator} needs children")
        if operator == "loop" and len(parts) != 2:
            raise InputError(f"a loop has two children, do and redo, not {len(parts)}")
        if pairs and operator != "order":
            raise InputError(f"a POWL {operator} has no order among its children")
        vars(self).update(operator=operator, children=parts, order=_covering(pairs, len(parts)))

    def nodes(self) -> Iterator["Powl | Tree"]:
        """All parts, each before its children, from left to right. A tree counts as one part."""
        stack: list[Powl | Tree] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Powl):
                stack += reversed(node.children)


def _covering(pairs: tuple[Pair, ...], size: int) -> tuple[Pair, ...]:
    """The transitive reduction."""
    earlier: dict[int, set[int]] = {j: set() for j in range(size)}
    for pair in pairs:
        shaped = isinstance(pair, tuple | list) and len(pair) == 2
        if not shaped or not all(type(i) is int and 0 <= i < size for i in pair):
            raise InputError(f"an order needs pairs of positions 0 to {size - 1}: {pair!r:.60}")
        earlier[pair[1]].add(pair[0])
    try:
        ranked = list(TopologicalSorter(earlier).static_order())
    except CycleError as error:
        cycle = " < ".join(map(str, error.args[1]))
        raise InputError(f"the order has a cycle: {cycle:.200}") from None
    below = [0] * size  # as bit sets
    kept: list[Pair] = []
    for j in ranked:
        for i in earlier[j]:
            below[j] |= below[i]
        kept += [(i, j) for i in earlier[j] if not below[j] >> i & 1]
        below[j] |= sum(1 << i for i in earlier[j])
    return tuple(sorted(kept))


def partial_order(*children: Powl | Tree | str, order: Iterable[Pair] = ()) -> Powl:
    return Powl("order", children, order)


def choice(*children: Powl | Tree | str) -> Powl:
    return Powl("choice", children)


def loop(do: Powl | Tree | str, redo: Powl | Tree | str = TAU) -> Powl:
    return Powl("loop", (do, redo))


def powl_to_system(model: Powl | Tree) -> AcceptingSystem:
    """Build a safe and sound workflow net, free-choice unless a tree uses `O` or `<>`.

    A partial order is a parallel block, with one more place for each pair: a silent transition
    after the earlier child marks it, and one before the later child waits for it. Leaves get
    their ids as in `tree_to_system`.

    >>> net = powl_to_system(partial_order("a", "b", "c", order=[(0, 1)])).net
    >>> list(net.transition("done1").postset), list(net.transition("wait2").preset)
    (['p2', 'done1<wait2'], ['p3', 'done1<wait2'])
    """
    if isinstance(model, Tree):
        return tree_to_system(model)
    tree, pairs = _as_tree(model)
    system = tree_to_system(tree)
    transitions = {t.id: t for t in system.net.transitions}
    places = list(system.net.places)
    taken = {*places, *transitions}
    for done, wait in pairs:
        places.append(fresh_id(f"{done}<{wait}", taken))
        taken.add(places[-1])
        token, before, after = Marking(places[-1]), transitions[done], transitions[wait]
        transitions[done] = Transition(done, None, before.preset, before.postset + token)
        transitions[wait] = Transition(wait, None, after.preset + token, after.postset)
    return AcceptingSystem(Net(transitions.values(), places), system.initial, system.final)


def _as_tree(model: Powl) -> tuple[Tree, list[tuple[str, str]]]:
    """The tree that ignores the order, and the pairs of its silent leaves that must keep it."""
    nodes = list(model.nodes())
    taken = {n.id for part in nodes if isinstance(part, Tree) for n in part.nodes() if n.id}
    numbers = count(1)
    pairs: list[tuple[str, str]] = []
    built: list[Tree] = []

    def gates(name: str, positions: set[int]) -> dict[int, str]:
        return {i: fresh_id(f"{name}{next(numbers)}", taken) for i in sorted(positions)}

    for node in reversed(nodes):
        if isinstance(node, Tree):
            built.append(node)
            continue
        children = [built.pop() for _ in node.children]
        if node.operator == "choice":
            built.append(trees.choice(*children))
        elif node.operator == "loop":
            built.append(trees.loop(*children))
        else:
            done = gates("done", {i for i, _ in node.order})
            wait = gates("wait", {j for _, j in node.order})
            pairs += [(done[i], wait[j]) for i, j in node.order]
            for i, id in done.items():
                children[i] = trees.sequence(children[i], Tree(id=id))
            for j, id in wait.items():
                children[j] = trees.sequence(Tree(id=id), children[j])
            built.append(trees.parallel(*children))
    return built[0], pairs
