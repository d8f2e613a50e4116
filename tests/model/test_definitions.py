"""The paper's definitions, against their direct meaning."""

import pickle
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given

import satalign as sa
from satalign import AcceptingSystem, Costs, Marking, Move, Net, Operator, Transition, Tree
from tests.examples import first_example
from tests.oracle import optimal_cost, reachability_graph
from tests.strategies import bounded_systems, cases, trees

LONGEST = 3


def shuffles(u, v):
    if not u or not v:
        return {u + v}
    return {u[0] + w for w in shuffles(u[1:], v)} | {v[0] + w for w in shuffles(u, v[1:])}


def combine(languages, join):
    words = {""}
    for language in languages:
        words = {w for u in words for v in language if len(u + v) <= LONGEST for w in join(u, v)}
    return words


def concatenate(*languages):
    return combine(languages, lambda u, v: {u + v})


def language(tree):
    """The short words of a tree, by the recursive definition."""
    parts = [language(child) for child in tree.children]
    match tree.operator:
        case None:
            return {tree.label or ""}
        case Operator.SEQUENCE:
            return concatenate(*parts)
        case Operator.CHOICE:
            return set().union(*parts)
        case Operator.PARALLEL:
            return combine(parts, shuffles)
        case Operator.INTERLEAVING:
            return set().union(*(concatenate(*order) for order in permutations(parts)))
        case Operator.OR:
            subsets = (c for n in range(len(parts)) for c in permutations(parts, n + 1))
            return set().union(*(combine(chosen, shuffles) for chosen in subsets))
    words = parts[0]
    for _ in range(LONGEST):
        words = words | concatenate(words, parts[1], parts[0])
    return words


def operator(kind):
    return lambda *children: Tree(kind, children)


ALL = (
    sa.sequence,
    sa.choice,
    sa.parallel,
    sa.loop,
    operator(Operator.OR),
    operator(Operator.INTERLEAVING),
)


@given(trees(max_leaves=4, operators=ALL))
def test_a_tree_and_its_net_have_one_language(tree):
    aligner = sa.Aligner(sa.tree_to_system(tree), engine="graph")
    words = ("".join(w) for n in range(LONGEST + 1) for w in product("abc", repeat=n))
    assert {word for word in words if aligner.align(word).cost == 0} == language(tree)


@given(cases(bounded_systems(max_markings=15), max_events=3))
def test_complete_runs_of_the_product_are_the_alignments(case):
    system, trace, costs = case
    joint = sa.synchronous_product(sa.trace_system(trace), system)
    prices = {id: costs.of(joint.move(id), system.net) for id in joint.pairs}
    assert optimal_cost(joint.system, (), Costs(model=prices)) == optimal_cost(*case)
    markings = len(reachability_graph(system)) * (len(trace) + 1)
    assert len(reachability_graph(joint.system)) == markings


def test_firing_respects_weights():
    net = Net([Transition("t", None, {"p": 2}, {"q": 3})])
    assert net.fire(Marking({"p": 3}), "t") == {"p": 1, "q": 3}
    with pytest.raises(sa.CheckError, match="not enabled"):
        net.fire(Marking("p"), "t")


def test_leaves_keep_their_ids_and_no_id_repeats():
    leaf = Tree(label="a", id="source")
    net = sa.tree_to_system(sa.sequence(leaf, leaf, "b", Tree(label="c", id="t3"))).net
    assert [t.id for t in net.transitions] == ["source", "source''", "t3'", "t3"]


def test_a_deep_tree_needs_no_recursion():
    tree = sa.TAU
    for _ in range(3000):
        tree = sa.loop("it's", tree)
    assert pickle.loads(pickle.dumps(tree)) == sa.parse_tree(str(tree)) == tree


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Marking({"p": -1}), "whole number"),
        (lambda: Net([Transition("p", "a", "p", "q")]), "more than one node"),
        (lambda: Net([Transition("t", "a", "p", "q")], ["p"]), "unknown place 'q'"),
        (lambda: AcceptingSystem(Net([], ["p"]), "p", "q"), "final marking.*'q'"),
        (lambda: Costs(log={"a": -1}), "negative"),
        (lambda: Costs(log={"a": float("nan")}), "must be a number"),
        (lambda: Costs(log={"a": "1/0"}), "must be a number"),
        (lambda: Costs(log={"a": "1e999999999"}), "must be a number"),
        (lambda: Costs(log={"a": True}), "must be a number"),
        (lambda: sa.Align(first_example(), "", costs=Costs(model={"a": 1})), "that is a label"),
        (lambda: sa.Align(first_example(), "", costs=Costs(sync={"t4": 1})), "silent"),
        (lambda: sa.align(first_example(), [1]), "must be text"),
        (lambda: Tree(Operator.LOOP, (sa.TAU,)), "two children"),
    ],
)
def test_bad_values_are_refused(build, message):
    with pytest.raises(sa.InputError, match=message):
        build()


def test_the_four_problems_have_witnesses():
    system = first_example()
    prices = {"t1": "1/2", "t5": 2}
    yes = [
        sa.Align(system, "abaa", 2),
        sa.Member(system, "aabb"),
        sa.Reach(system),
        sa.MinCostReach(system, prices, "5/2"),
    ]
    assert [sa.check(p, sa.decide(p).witness) for p in yes] == [2, 0, 0, Fraction(5, 2)]
    no = [
        sa.Align(system, "abaa", 1),
        sa.Member(system, "abaa"),
        sa.Reach(AcceptingSystem(system.net, "init", ["p1", "p3"])),
        sa.MinCostReach(system, prices, 2),
    ]
    assert [sa.decide(problem).answer for problem in no] == [False] * 4


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ([("a", "t1"), ("b", "t2"), (None, "t2")], "move 3.*not enabled"),
        ([("a", "t1"), ("b", None)], "final marking"),
        ([("b", "t1")], "not labelled 'b'"),
        ([("a", "t1"), (None, "t2")], "differ at event 2"),
        ([("a", "t1"), ("b", "t2"), ("b", None)], "differ at event 3"),
        ([("a", "t9")], "no transition 't9'"),
        ([(None, None)], "neither"),
        ([("a", "t1"), ("b", None), (None, "t2")], "above the threshold"),
    ],
)
def test_the_checker_rejects_each_kind_of_fault(moves, message):
    with pytest.raises(sa.CheckError, match=message):
        sa.check(sa.Align(sa.trace_system("ab"), "ab", 1), [Move(*move) for move in moves])


def test_values_display_in_a_notebook():
    assert "text/html" in sa.align(first_example(), "ab")._repr_mimebundle_()
