"""Nets that are trees but for small parts, against brute force."""

from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satalign as sa
from satalign import AcceptingSystem, Net, Transition
from satalign.analysis.blocks import Rigid
from satalign.analysis.facts import Facts
from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.rigids import tree_with_rigids
from satalign.checker import Checker
from satalign.deadline import NEVER
from satalign.engines.interface import Settings
from satalign.engines.tree import TreeEngine
from tests.oracle import optimal_cost, reachability_graph
from tests.strategies import RANDOM, cases, random_tree, without_silent_steps

BRIDGE = ["upq", "vpr", "wqr", "xqs", "yrs"]  # label, input, output


def rigids_of(system, markings=200):
    root = tree_with_rigids(IndexedSystem(system), markings, NEVER)
    return None if root is None else [block for block in root.nodes() if isinstance(block, Rigid)]


def with_steps(system, *steps):
    return AcceptingSystem(Net([*system.net.transitions, *steps]), system.initial, system.final)


@st.composite
def rigid_systems(draw):
    """Trees with stray transitions, which may deadlock, join or leave tokens behind."""
    rng = draw(RANDOM)
    strays = rng.randint(0, 2)
    while True:
        system = sa.tree_to_system(
            random_tree(rng, rng.randint(3, 9), lambda: rng.choice("abcdefg"))
        )
        if rng.random() < 0.5:
            system = without_silent_steps(system)
        for i in range(strays):
            places = system.net.places
            arcs = (rng.sample(places, rng.choice([1, 1, 1, 2])) for _ in range(2))
            system = with_steps(system, Transition(f"x{i}", rng.choice(["a", "x", None]), *arcs))
        if rigids_of(system):
            return system


def assert_optimal(system, trace, costs):
    facts = Facts(system, costs)
    engine = TreeEngine(facts, Settings(), tree_with_rigids(facts.system, 200, NEVER))
    moves, price, *_ = engine.solve(trace, NEVER)
    optimum = optimal_cost(system, trace, costs)
    assert Checker(system, costs).cost(trace, moves) == facts.prices.cost(price) == optimum


@given(cases(rigid_systems()), st.sampled_from([0, 100]))
def test_a_tree_with_rigids_gives_the_optimum(case, tabled):
    assert reachability_graph(case[0], 5000) is not None
    with patch.object(TreeEngine, "tabled", tabled):
        assert_optimal(*case)


@pytest.mark.parametrize(
    ("back", "trace"), [([], "auxz"), (["bri"], "avbauxz"), (["boq"], "auxzbxz")]
)
def test_the_blocks_at_a_fragments_ends_are_tied_if_it_returns_to_them(back, trace):
    steps = [Transition(a.upper(), a, p, q) for a, p, q in ["aip", *BRIDGE, "zso", *back]]
    system = AcceptingSystem(Net(steps), "i", "o")
    assert [len(rigid.children) for rigid in rigids_of(system)] == [7 if back else 5]
    assert_optimal(system, tuple(trace), sa.Costs())


def test_a_fragment_that_leaves_a_token_behind_is_no_rigid():
    # The token on `spare` outlasts the exit, and makes the second turn of the loop free.
    steps = [
        Transition("in", None, "source", "p"),
        Transition("a", "a", "p", ["q", "spare"]),
        Transition("b", None, ["p", "spare"], "q"),
        Transition("c", "c", "p", "q"),
        Transition("again", "r", "q", "p"),
        Transition("out", None, "q", "sink"),
    ]
    system = AcceptingSystem(Net(steps), "source", "sink")
    assert rigids_of(system) is None
    assert sa.align(system, "ar").cost == 0


def test_only_the_branches_that_share_a_label_are_tied():
    system = sa.tree_to_system(sa.parallel("a", sa.sequence("b", "a"), *"cdefghijklmn"))
    assert [rigid.markings for rigid in rigids_of(system)] == [6]
    assert rigids_of(system, markings=5) is None
    result = sa.align(system, "aabcdefghijklm")
    assert (result.engine, result.status, result.cost) == ("tree", "optimal", 3)


def test_auto_uses_the_tree_around_an_unstructured_fragment():
    lanes = [(a, f"{a}0", f"{a}1") for a in "abcdefghijkl"]
    steps = [Transition(a, a, before, after) for a, before, after in BRIDGE + lanes]
    starts, stops = (["p", *(lane[1] for lane in lanes)], ["s", *(lane[2] for lane in lanes)])
    result = sa.align(AcceptingSystem(Net(steps), starts, stops), "uwx")
    assert (result.engine, result.status, result.cost) == ("tree", "optimal", 13)
