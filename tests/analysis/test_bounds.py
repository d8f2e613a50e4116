"""The arguments on which `optimal` rests, each against the reachability graph."""

import math

from hypothesis import given

from satalign import AcceptingSystem, Net, Transition
from satalign.analysis.blocks import recover_blocks
from satalign.analysis.facts import Facts
from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.rounds import _count_tokens, place_bounds
from satalign.analysis.schedule import block_schedule
from satalign.analysis.subinvariants import structural_bounds
from satalign.analysis.unreachable import explain_unreachable
from satalign.deadline import NEVER
from tests.oracle import reachability_graph
from tests.strategies import RANDOM, bounded_systems, tree_systems, without_silent_steps


@given(tree_systems(max_leaves=12))
def test_every_tree_is_recovered_from_its_net(system):
    for net in (system, without_silent_steps(system)):
        root = recover_blocks(IndexedSystem(net))
        assert sorted(root.transitions()) == list(range(len(net.net.transitions)))


@given(tree_systems(max_leaves=6), RANDOM)
def test_a_recovered_net_is_safe_and_sound(system, rng):
    transitions = list(system.net.transitions)
    arcs = [rng.sample(system.net.places, rng.choice([1, 1, 2])) for _ in range(2)]
    changed = AcceptingSystem(Net([*transitions, Transition("x", "x", *arcs)]), "source", "sink")
    if recover_blocks(IndexedSystem(changed)) is not None:
        graph = reachability_graph(changed)
        assert all(count == 1 for marking in graph for _, count in marking)
        for marking in graph:
            onward = reachability_graph(AcceptingSystem(changed.net, dict(marking), ()))
            assert frozenset(changed.final.items()) in onward


def relax(graph, start, steps, price):
    best = {start: 0}
    for id in steps:
        for marking, paid in list(best.items()):
            for t, after in graph[marking]:
                if t.id == id:
                    best[after] = min(best.get(after, math.inf), paid + price[id])
    return best


@given(tree_systems(max_leaves=7).map(without_silent_steps), RANDOM)
def test_the_block_schedule_holds_a_cheapest_path_between_any_markings(system, rng):
    ids, graph = [t.id for t in system.net.transitions], reachability_graph(system)
    schedule = [ids[t] for t in block_schedule(recover_blocks(IndexedSystem(system)))]
    price = {id: rng.randint(0, 3) for id in ids}
    for start in rng.sample(list(graph), min(5, len(graph))):
        assert relax(graph, start, schedule, price) == relax(graph, start, ids * len(ids), price)


@given(bounded_systems() | bounded_systems(acyclic=True))
def test_place_bounds_are_true(system):
    graph, indexed = reachability_graph(system), IndexedSystem(system)
    true = [max(dict(marking).get(p, 0) for marking in graph) for p in system.net.places]
    counted = _count_tokens(indexed)
    claims = place_bounds(Facts(system), NEVER), structural_bounds(indexed, None, NEVER)
    for bounds in (*claims, counted and counted[0]):
        assert bounds is None or all(b >= t for b, t in zip(bounds, true, strict=True))
    assert claims[0] is not None


@given(bounded_systems())
def test_a_reachable_marking_is_never_explained_away(system):
    assert explain_unreachable(IndexedSystem(system)) is None


def test_the_cause_of_an_unreachable_marking_is_named():
    net = Net([Transition("t", "a", ["p", "key"], "q")])
    cause = explain_unreachable(IndexedSystem(AcceptingSystem(net, "p", "q")))
    assert cause == "nothing that can fire removes a token from place 'p' (from 1 to 0)"
    cause = explain_unreachable(IndexedSystem(AcceptingSystem(net, "p", ["p", "q"])))
    assert cause.endswith("transition 't' waits for ever for 'key'")
