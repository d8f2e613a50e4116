"""The sweep against brute force, and the graph engine's use of it."""

from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satalign as sa
from satalign.analysis.automaton import Automaton
from satalign.analysis.facts import Facts
from satalign.checker import Checker
from satalign.deadline import NEVER
from satalign.engines.graph.sweep import Sweep
from tests.examples import counter
from tests.oracle import optimal_cost
from tests.strategies import RANDOM, bounded_systems, cases, tree_systems


def sweep_of(system, costs=None, memory=1 << 30):
    facts = Facts(system, costs or sa.Costs())
    facts.states.explore(100_000)
    return Sweep(facts, Automaton(facts.states, facts.final_state()), memory, NEVER), facts


def wide():
    """Over 3,000 markings, and labels that link all branches."""
    return sa.tree_to_system(
        sa.parallel(*(sa.loop(sa.sequence(*word)) for word in ["abc", "cde", "efg", "ghi", "ija"]))
    )


@given(cases(bounded_systems() | tree_systems()), RANDOM, st.sampled_from([1, 25, 10**4, 10**30]))
def test_each_trace_of_a_batch_gets_its_own_optimum(case, rng, factor):
    system, trace, given_costs = case
    costs = sa.Costs(
        log={a: factor * given_costs.log.get(a, 1) for a in "abcz"},
        model={t.id: factor * given_costs.model.get(t.id, 1) for t in system.net.transitions},
        sync=given_costs.sync,
    )
    traces = [trace, *(tuple(rng.choices("abcz", k=rng.randint(0, 6))) for _ in range(3))]
    with patch("satalign.engines.graph.sweep._PASSES", 1000):
        sweep, facts = sweep_of(system, costs)
    for trace, (price, moves) in sweep.align(traces, NEVER).items():
        optimum = optimal_cost(system, trace, costs)
        assert facts.prices.cost(price) == Checker(system, costs).cost(trace, moves) == optimum
        assert sweep.align([trace], NEVER)[trace] == (price, moves)


@pytest.mark.parametrize("length", range(120, 131))
def test_prices_at_the_edge_of_one_byte(length):
    word = [f"a{i}" for i in range(length)]
    sweep, _ = sweep_of(sa.tree_to_system(sa.sequence(*word)))
    assert sweep.align([()], NEVER)[()][0] == length
    sweep, _ = sweep_of(sa.tree_to_system(sa.loop("a")))
    assert sweep.align([("a",) * length], NEVER)[("a",) * length][0] == 0


def test_a_net_that_needs_many_passes_is_left_to_dijkstra():
    assert not sweep_of(counter(12))[0].quick
    result = sa.align(counter(12), "x", engine="graph")
    assert (result.status, result.cost) == ("optimal", 1)


def test_a_batch_stays_within_the_memory():
    sweep, facts = sweep_of(wide(), memory=200_000)
    batch = sweep.batch([tuple("abcdefg")] * 100, NEVER)
    assert 1 < len(batch) <= 200_000 / 8 / len(facts.states)


def test_a_trace_too_long_for_a_sweep_goes_to_the_table():
    trace = "z" * 6000 + "abccdeefgghiija"  # the table keeps one column for all the z
    result = sa.align(wide(), trace, engine="graph", memory=20)
    assert not sweep_of(wide(), memory=10 << 20)[0].fits(tuple(trace))
    assert (result.status, result.cost) == ("optimal", 6000)


def test_auto_sweeps_a_log_and_agrees_with_sat():
    rng = Random(1)
    traces = [rng.choices("abcdefghij", k=20) for _ in range(500)]
    with patch.object(Sweep, "align", autospec=True, side_effect=Sweep.align) as spy:
        aligned = sa.align_log(wide(), traces)
    assert 0 < spy.call_count < 10
    for result in aligned[::100]:
        assert (result.engine, result.status) == ("graph", "optimal")
        assert result.cost == sa.align(wide(), result.trace, engine="sat").cost
