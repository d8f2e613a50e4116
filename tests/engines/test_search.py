"""A* and its bounds on unbounded nets, with every helper at work from the first state on."""

from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satalign as sa
from satalign import AcceptingSystem, Costs, Net, Transition
from satalign.analysis.facts import Facts
from satalign.bounds.plain import PlainEquation
from satalign.deadline import NEVER
from satalign.engines.interface import Progress
from satalign.engines.search import anytime
from satalign.engines.search.product import Kernel, Product
from satalign.steps import finish
from tests.oracle import capped_cost, optimal_cost
from tests.strategies import bounded_systems, cases, mined_systems, shuffle_cases, tree_systems

ANY_BOUNDED = cases(bounded_systems() | tree_systems()) | shuffle_cases()
fewer = settings(max_examples=settings.default.max_examples // 3)


def searched(case, *, exact, equations):
    """The cost that the bare inner loop finds, with the potentials of some equations."""
    system, trace, costs = case
    facts = Facts(system, costs)
    progress = Progress(facts, trace, NEVER)
    product = Product(Kernel(facts, exact=exact), trace)
    if equations:
        list(progress.equations.layered())
    while not product.ended and product.search.count < 50_000:
        product.take(progress)
        product.advance(1, 1 << 30)
        if equations and product.search.count < 30:
            finish(progress.equations.raise_plain(*product.search.latest()))
            finish(progress.equations.raise_layered(*product.search.latest()))
    if not product.found:
        return None
    cost = sa.check(sa.Align(system, trace, 10**9, costs), product.moves())
    assert progress.lower <= product.price == cost * facts.prices.scale
    return cost


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("equations", [False, True])
@given(case=ANY_BOUNDED)
def test_the_inner_loop_compiled_or_not_and_with_any_potentials(exact, equations, case):
    assert searched(case, exact=exact, equations=equations) == optimal_cost(*case)


@given(cases(mined_systems(), max_events=5))
def test_no_run_with_few_tokens_beats_the_search_on_mined_nets(case):
    cost, witnessed = searched(case, exact=False, equations=True), capped_cost(*case, tokens=5)
    assert cost is None or cost <= witnessed


@fewer
@given(cases(mined_systems(), max_events=5), st.sampled_from(["auto", "search", "sat", "smt"]))
def test_bounds_hold_on_mined_nets(case, engine):
    system, trace, costs = case
    result = sa.align(system, trace, costs=costs, engine=engine, timeout=0.5)
    assert result.lower_bound <= capped_cost(*case, tokens=5)


@fewer
@given(ANY_BOUNDED, st.sampled_from([2, 4]))
def test_the_helpers_find_true_alignments_at_their_price(case, size):
    system, trace, costs = case
    facts = Facts(system, costs)
    for helper in (anytime.beam, anytime.receding_horizon):
        progress = Progress(facts, trace, NEVER)
        finish(helper(Kernel(facts, exact=False), progress, size, 1 << 30))
        assert progress.moves is not None or helper is anytime.beam
        if progress.moves is not None:
            cost = sa.check(sa.Align(system, trace, 10**9, costs), progress.moves)
            assert cost * facts.prices.scale == progress.price


def free_pump(*drain):
    """A silent loop makes tokens for nothing, and only the drain removes them."""
    steps = [Transition("a", "a", "i", "p"), Transition("b", "b", "p", "o"), *drain]
    return AcceptingSystem(Net([*steps, Transition("pump", None, "p", ["p", "q"])]), "i", "o")


@pytest.mark.parametrize("engine", ["search", "auto", "sat", "smt"])
@pytest.mark.parametrize("drain", [(), (Transition("c", "c", "q", ()),)])
def test_a_free_pump_that_cannot_pay_is_left_alone(engine, drain):
    result = sa.align(free_pump(*drain), "bba", engine=engine)
    assert (result.status, result.cost) == ("optimal", 3)


@pytest.mark.parametrize("dear", [10**9, 10**30])
def test_a_forbidding_cost_does_not_hide_the_cheap_ones(dear):
    system = free_pump(Transition("c", "c", "q", ()))
    result = sa.align(system, "bba", engine="search", costs=Costs(log={"z": dear}), memory=5)
    assert (result.status, result.cost) == ("optimal", 3)


def noisy_log(seed, variants=48):
    rng = Random(seed)
    return [tuple(rng.choices("aabbcc", k=rng.randint(8, 16))) for _ in range(variants)]


def pumping_loop():
    more = Transition("c", "c", "q", ()), Transition("again", None, "o", ["i", "r"])
    return free_pump(*more, Transition("a2", "a", ["r", "p"], "p"), Transition("d", "d", "r", ()))


@pytest.mark.parametrize("engine", ["search", "auto"])
def test_the_order_of_asking_changes_no_alignment(engine):
    traces = noisy_log(1)
    first, second = (sa.Aligner(pumping_loop(), engine=engine, expected=traces) for _ in range(2))
    forwards = [first.align(trace) for trace in traces]
    assert [second.align(trace) for trace in reversed(traces)] == forwards[::-1]
    assert {result.status for result in forwards} == {"optimal"}


def test_duals_of_the_first_variants_spare_the_later_ones_their_programs():
    def programs(**options):
        aligner = sa.Aligner(pumping_loop(), engine="search", **options)
        with patch.object(
            PlainEquation, "solve", autospec=True, side_effect=PlainEquation.solve
        ) as spy:
            for trace in noisy_log(2):
                aligner.align(trace)
        return spy.call_count

    assert programs(expected=noisy_log(2)) < programs()


@pytest.mark.parametrize("engine", ["auto", "search", "sat", "smt", "graph"])
def test_an_unreachable_marking_is_found_at_any_timeout(engine):
    system = free_pump(Transition("c", "c", "q", ()))
    hopeless = AcceptingSystem(system.net, "i", {"o": 2})
    with pytest.raises(sa.UnreachableError, match=r"no solution.*places? '[iop]'"):
        sa.align_log(hopeless, ["ab", "ba"], engine=engine, timeout=1e-6, warn=False)


def test_an_unreachable_marking_names_the_transition_that_never_fires():
    steps = [("t1", "a", "i", "p"), ("t2", "b", "i", "q"), ("t3", "c", ["p", "q"], "o")]
    with pytest.raises(sa.UnreachableError, match="'t3' can never fire"):
        sa.align(AcceptingSystem(Net([Transition(*step) for step in steps]), "i", "o"), "ac")


def test_at_any_timeout_there_is_an_alignment_and_an_honest_reason():
    aligned = sa.align_log(pumping_loop(), noisy_log(3, 5), timeout=1e-6, warn=False)
    assert {(r.status, r.limit) for r in aligned} == {("feasible", "time limit")}
    assert all(r.cost < len(r.trace) + 2 and "no engine finished" in r.reason for r in aligned)
