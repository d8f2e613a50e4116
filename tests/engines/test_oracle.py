"""Every engine proves the optimum that brute force finds."""

from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from satalign import (
    AcceptingSystem,
    Aligner,
    Costs,
    NotApplicableError,
    UnreachableError,
    align,
    align_log,
    choice,
    loop,
    parallel,
    sequence,
)
from satalign.engines.tree import TreeEngine
from satalign.solvers.pysat import SOLVERS
from tests.engines.patches import without_lower_bounds
from tests.oracle import optimal_cost, reachability_graph
from tests.strategies import (
    PRICES,
    RANDOM,
    bounded_systems,
    cases,
    safe_acyclic_systems,
    shuffle_cases,
    tree_systems,
)

GENERAL = ["sat", "search", "graph", "auto"]
LOOP_FREE = (sequence, choice, parallel)
fewer = settings(max_examples=settings.default.max_examples // 4)


def assert_optimal(case, **how):
    system, trace, costs = case
    result = align(system, trace, costs=costs, **how)
    assert (result.status, result.cost) == ("optimal", optimal_cost(system, trace, costs))


def assert_same_for_all(case, engines=GENERAL):
    system, trace, costs = case
    results = [align(system, trace, costs=costs, engine=engine) for engine in engines]
    expected = ("optimal", optimal_cost(system, trace, costs))
    assert [(r.status, r.cost) for r in results] == [expected] * len(engines)


@given(cases(tree_systems()))
def test_loop_heavy_trees_with_repeated_labels(case):
    assert_same_for_all(case)


@given(cases(bounded_systems()))
def test_unstructured_nets(case):
    assert_same_for_all(case)


@given(cases(tree_systems(operators=LOOP_FREE, max_leaves=10)) | cases(safe_acyclic_systems()))
def test_safe_acyclic_nets_in_both_encodings(case):
    assert_optimal(case, engine="sat", encoding="order")
    assert_optimal(case, engine="sat", encoding="rounds")


@given(shuffle_cases())
def test_shuffles_with_twin_branches(case):
    assert_same_for_all(case, ["sat", "search", "auto"])


@pytest.mark.parametrize("solver", ["minicard", "minisat22"])
@pytest.mark.parametrize("ancestors", [0, 100])
@given(shuffle_cases() | cases(tree_systems(operators=LOOP_FREE, max_leaves=10), max_events=9))
def test_both_ways_to_keep_the_order_with_and_without_quotas(solver, ancestors, case):
    with (
        patch("satalign.encoding.runs._SHORT", ancestors),
        patch("satalign.encoding.order.repeats_labels", lambda *_: True),
        patch("satalign.engines.sat.engine.repeats_labels", lambda *_: True),
    ):
        assert_optimal(case, engine="sat", solver=solver)


@given(shuffle_cases(), st.none() | PRICES)
def test_going_over_from_quotas_to_clauses(case, threshold):
    system, trace, costs = case
    with patch("satalign.engines.sat.engine._QUOTA_CONFLICTS", -1):
        result = Aligner(system, engine="sat", costs=costs).align(trace, threshold=threshold)
    optimum = optimal_cost(system, trace, costs)
    assert result.lower_bound <= optimum
    if threshold is None:
        assert (result.status, result.cost) == ("optimal", optimum)
    else:
        assert result.within(threshold) is (optimum <= threshold)


@given(cases(safe_acyclic_systems()))
def test_asking_for_a_fit_first_on_nets_that_are_no_trees(case):
    with patch("satalign.engines.sat.engine.repeats_labels", lambda *_: True):
        assert_optimal(case, engine="sat")


@given(cases(tree_systems(unique=True, max_leaves=10), max_events=10))
def test_trees_with_unique_labels(case):
    assert_same_for_all(case, ["tree", "auto"])
    with patch.object(TreeEngine, "tabled", 0):
        assert_optimal(case, engine="tree")


@given(cases(tree_systems(operators=(sequence, sequence, choice, loop, parallel)), max_events=9))
def test_trees_that_repeat_labels_outside_parallel_branches(case):
    try:
        Aligner(case[0], engine="tree")
    except NotApplicableError:
        assume(False)
    assert_optimal(case, engine="tree")
    with patch.object(TreeEngine, "tabled", 0):
        assert_optimal(case, engine="tree")


@fewer
@given(cases(bounded_systems()))
def test_graph_without_a_distance_matrix(case):
    with patch("satalign.engines.graph.table.DENSE", 0):
        assert_optimal(case, engine="graph")


@given(cases(bounded_systems(max_markings=15), max_events=5))
def test_complete_bounds_suffice_without_any_lower_bound(case):
    with without_lower_bounds():
        assert_optimal(case, engine="sat")


@fewer
@given(cases(bounded_systems()), st.sampled_from(list(SOLVERS)), st.booleans())
def test_every_solver_incremental_or_not(case, solver, incremental):
    assert_optimal(case, engine="sat", solver=solver, incremental=incremental)


@given(cases(bounded_systems() | tree_systems()), st.integers(0, 2))
def test_a_fixed_bound_never_claims_too_much(case, bound):
    system, trace, costs = case
    with without_lower_bounds():
        result = align(system, trace, costs=costs, engine="sat", bound=bound)
    assert result.lower_bound <= optimal_cost(system, trace, costs)
    assert (result.limit is None) == (result.status == "optimal")


@given(
    cases(bounded_systems() | tree_systems()) | shuffle_cases(), PRICES, st.sampled_from(GENERAL)
)
def test_thresholds(case, threshold, engine):
    system, trace, costs = case
    result = Aligner(system, engine=engine, costs=costs).align(trace, threshold=threshold)
    optimum = optimal_cost(system, trace, costs)
    assert result.within(threshold) is (optimum <= threshold)
    assert result.lower_bound <= optimum


@fewer
@given(
    cases(bounded_systems() | tree_systems(unique=True), max_events=4), st.sampled_from([7, 17, 40])
)
def test_huge_costs_stay_exact(case, digits):
    system, trace, _ = case
    dear = {t.id: 10**digits + i for i, t in enumerate(system.net.transitions)}
    assert_same_for_all((system, trace, Costs(log={"a": 10**digits}, model=dear)))


@fewer
@given(bounded_systems() | safe_acyclic_systems(), st.data())
def test_an_unreachable_final_marking_is_proved_so(system, data):
    final = data.draw(st.dictionaries(st.sampled_from(system.net.places), st.integers(1, 2)))
    assume(frozenset(final.items()) not in reachability_graph(system))
    for engine in GENERAL:
        with pytest.raises(UnreachableError, match="cannot be reached"):
            align(AcceptingSystem(system.net, system.initial, final), "ab", engine=engine)


@given(cases(bounded_systems() | tree_systems()), RANDOM)
def test_a_batch_gives_the_alignments_of_single_traces(case, rng):
    system, _, costs = case
    traces = [tuple(rng.choices("abcz", k=rng.randint(0, 6))) for _ in range(30)]
    batched = align_log(system, traces, engine="graph", costs=costs, warn=False)
    single = Aligner(system, engine="graph", costs=costs)
    assert list(batched) == [single.align(result.trace) for result in batched]


@fewer
@given(cases(tree_systems(unique=True)), st.sampled_from([*GENERAL, "tree"]), st.data())
def test_earlier_traces_do_not_change_an_answer(case, engine, data):
    system, trace, costs = case
    warm = Aligner(system, engine=engine, costs=costs)
    for _ in range(3):
        warm.align(data.draw(st.permutations(trace)))
    assert warm.align(trace) == Aligner(system, engine=engine, costs=costs).align(trace)
