"""pm4py's nets, trees and POWL models, recognised by their attributes and never imported."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from satalign import limits
from satalign.errors import InputError
from satalign.formats.models.markings import MarkedNet, only_place
from satalign.formats.models.pnml import GUARDED
from satalign.formats.models.tree_strings import Node, combine
from satalign.formats.notes import note, quote
from satalign.model import TAU, Marking, Net, Operator, Transition, Tree, choice, loop
from satalign.model.net import fresh_id
from satalign.model.powl import Powl


def is_net(value: object) -> bool:
    return all(hasattr(value, name) for name in ("places", "transitions", "arcs"))


def is_tree(value: object) -> bool:
    return all(hasattr(value, name) for name in ("operator", "children", "label"))


def convert_net(net: Any, initial: Any = None, final: Any = None) -> MarkedNet:
    """Names become ids. pm4py keeps nodes in sets, so they are sorted to give one result."""
    taken: set[str] = set()
    transitions, places = _name(net.transitions, taken), _name(net.places, taken)
    presets: dict[str, dict[str, int]] = {id: {} for id in transitions.values()}
    postsets: dict[str, dict[str, int]] = {id: {} for id in transitions.values()}
    for arc in net.arcs:
        subject = f"the arc from {quote(str(arc.source.name))} to {quote(str(arc.target.name))}"
        _check_arc(arc, subject)
        if arc.source in places and arc.target in transitions:
            side, place = presets[transitions[arc.target]], places[arc.source]
        elif arc.source in transitions and arc.target in places:
            side, place = postsets[transitions[arc.source]], places[arc.target]
        else:
            raise InputError(f"{subject} does not join a place and a transition of the net")
        side[place] = side.get(place, 0) + int(arc.weight)
    if any(_properties(t).get("guard") for t in transitions):
        note(GUARDED)
    built = Net(
        (
            Transition(id, t.label, _in_order(presets[id]), _in_order(postsets[id]))
            for t, id in transitions.items()
        ),
        places.values(),
    )
    return MarkedNet(
        built, _marking("initial", initial, places, built), _marking("final", final, places, built)
    )


def _name(nodes: Iterable[Any], taken: set[str]) -> dict[Any, str]:
    """Give each node its name as its id, with primes if several share one."""

    def rank(node: Any) -> tuple[object, ...]:
        before = sorted(str(arc.source.name) for arc in getattr(node, "in_arcs", ()))
        after = sorted(str(arc.target.name) for arc in getattr(node, "out_arcs", ()))
        natural = re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(node.name))
        return natural, str(node.name), str(getattr(node, "label", "")), before, after

    ids = {}
    for node in sorted(nodes, key=rank):
        ids[node] = fresh_id(str(node.name), taken)
        taken.add(ids[node])
    return ids


def _in_order(tokens: dict[str, int]) -> dict[str, int]:
    return dict(sorted(tokens.items()))


def _properties(element: Any) -> Mapping[str, Any]:
    return getattr(element, "properties", None) or {}


def _check_arc(arc: Any, subject: str) -> None:
    by_class = re.match(r"(inhibitor|reset)arc", type(arc).__name__.lower())
    kind = by_class[1] if by_class else _properties(arc).get("arctype")
    if kind not in (None, "normal", "stochastic_arc"):
        raise InputError(f"{subject}: only normal arcs are supported, not {kind!r}")
    if not re.fullmatch(r"[1-9]\d*(\.0)?", str(arc.weight)):
        raise InputError(f"{subject}: its weight must be a positive whole number: {arc.weight!r}")
    limits.TOKENS.check(int(arc.weight), subject)


def _marking(which: str, tokens: Any, places: dict[Any, str], net: Net) -> Marking | None:
    """pm4py gives `None` or an empty marking for one that its file lacked."""
    if tokens is not None and not isinstance(tokens, Mapping):
        raise InputError(f"the {which} marking must map places to tokens: {tokens!r:.60}")
    if not tokens:
        can_be_empty = any(
            not (t.preset if which == "initial" else t.postset) for t in net.transitions
        )
        return Marking() if tokens is not None and can_be_empty else only_place(which, net)
    for place in tokens:
        if place not in places:
            raise InputError(f"the {which} marking has {place!r:.60}, not a place of this net")
    marking = Marking(_in_order({places[place]: count for place, count in tokens.items()}))
    limits.TOKENS.check(max(marking.values(), default=0), f"the {which} marking")
    return marking


def convert_tree(root: Any) -> Node:
    """A process tree, or a POWL model if it holds a partial order."""
    order, stack = [], [(root, 0)]
    most, deepest = limits.TREE_NODES.maximum, limits.TREE_DEPTH.maximum
    while stack:
        node, depth = stack.pop()
        if not is_tree(node):
            raise InputError(f"a {type(node).__name__} is not a node of a process tree")
        order.append(node)
        if depth > deepest or len(order) > most:
            limits.TREE_DEPTH.check(depth, "the tree")
            limits.TREE_NODES.check(len(order), "the tree")
        stack += [(child, depth + 1) for child in reversed(node.children)]
    built: list[Node] = []
    for node in reversed(order):
        children = [built.pop() for _ in node.children]
        built.append(_inner(node, children) if children or node.operator else _leaf(node))
    return built[0]


def _inner(node: Any, children: list[Node]) -> Node:
    sign = getattr(node.operator, "value", node.operator)
    if sign == "PO":
        parts = list(enumerate(node.children))
        pairs = [(i, j) for i, a in parts for j, b in parts if node.order.is_edge(a, b)]
        return Powl("order", children, pairs)
    if sign not in [operator.value for operator in Operator]:
        raise InputError(f"the operator {sign!r:.60} of a {type(node).__name__} is not supported")
    if sign == Operator.LOOP.value and len(children) == 1:  # pm4py's nets repeat it silently
        children.append(TAU)
    return combine(Operator(sign), children)


def _leaf(node: Any) -> Tree:
    label = getattr(node, "activity", node.label)  # a frequent transition decorates its label
    if label is not None and not isinstance(label, str):
        raise InputError(f"a label must be text or None, not {label!r:.60}")
    leaf, optional = Tree(label=label), getattr(node, "skippable", False)
    if getattr(node, "selfloop", False):
        return loop(TAU, leaf) if optional else loop(leaf)
    return choice(leaf, TAU) if optional else leaf
