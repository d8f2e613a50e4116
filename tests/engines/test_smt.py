import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satalign.aligner import Aligner, align
from satalign.errors import UnreachableError
from satalign.model import AcceptingSystem, Costs, Net, Transition, trace_system
from tests.engines.patches import without_lower_bounds
from tests.examples import counter, first_example
from tests.oracle import optimal_cost
from tests.strategies import bounded_systems, cases, tree_systems

FEWER = settings(max_examples=settings().max_examples // 3)


@FEWER
@pytest.mark.parametrize("systems", [bounded_systems(), tree_systems(max_leaves=6)])
@given(data=st.data())
def test_agrees_with_brute_force(systems, data):
    system, trace, costs = data.draw(cases(systems))
    result = align(system, trace, costs=costs, engine="smt")
    assert (result.status, result.cost) == ("optimal", optimal_cost(system, trace, costs))


@FEWER
@given(cases(bounded_systems()))
def test_complete_bounds_prove_optima_without_other_lower_bounds(case):
    system, trace, costs = case
    optimum = optimal_cost(system, trace, costs)
    with without_lower_bounds():
        aligner = Aligner(system, costs=costs, engine="smt")
        result = aligner.align(trace)
        assert (result.status, result.cost) == ("optimal", optimum)
        for threshold in (optimum, optimum // 2):
            answer = aligner.align(trace, threshold=threshold).within(threshold)
            assert answer is (optimum <= threshold)


def test_the_short_dear_path_is_never_called_optimal():
    result = align(counter(4), "", engine="smt", bound=2)
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 1, 0)
    assert result.limit == "bound of 2 rounds"
    assert align(counter(4), "", engine="smt").cost == 0


def test_no_rounds_means_no_model_moves():
    results = [align(trace_system("ab"), trace, engine="smt", bound=0) for trace in ("ab", "a")]
    assert [result.status for result in results] == ["optimal", "unknown"]


def pool(tokens):
    transitions = [
        Transition("go", "a", ["idle", "lock"], ["done", "lock"]),
        Transition("undo", "b", "done", "idle"),
    ]
    return AcceptingSystem(Net(transitions), *({p: tokens, "lock": 1} for p in ("idle", "done")))


def test_a_thousand_tokens_do_not_swell_the_formula():
    few, many = (align(pool(tokens), "aab", engine="smt") for tokens in (10, 1000))
    assert (many.status, many.cost) == ("optimal", 999)
    assert many.stats["variables"] == few.stats["variables"]
    assert {"constraints", "conflicts", "calls"} <= many.stats.keys()


def test_costs_are_exact_at_any_size():
    costs = Costs(log={"a": 10**30 + 1, "b": 10**30}, model={"t1": "1/3", "t2": "1/3"})
    result = align(trace_system("ab"), "ba", costs=costs, engine="smt")
    assert (result.status, result.cost * 3) == ("optimal", 3 * 10**30 + 1)


def mirage(*more):
    """Unbounded. By the marking equation `lend` and `repay` finish for free, but both are dead."""
    transitions = [
        Transition("pump", None, "start", ["start", "heap"]),
        Transition("drain", None, "heap", ()),
        Transition("lend", None, ["start", "key"], "door"),
        Transition("repay", None, "door", ["end", "key"]),
        *more,
    ]
    return AcceptingSystem(Net(transitions), "start", "end")


def test_on_an_unbounded_net_it_ends_by_itself_with_a_true_bound():
    system = mirage(Transition("pay", "a", "start", "end"))
    assert align(system, "", engine="smt").status == "optimal"  # as a siphon stays empty
    with without_lower_bounds():
        result = align(system, "", engine="smt")
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 1, 0)
    assert result.limit == "bound of 64 rounds"


def test_unreachable_in_a_bounded_net():
    system = first_example()
    with pytest.raises(UnreachableError):
        align(AcceptingSystem(system.net, "init", ["p1", "final"]), "a", engine="smt")


def test_the_deadline_holds_while_encoding():
    result = align(first_example(), "ab" * 5000, engine="smt", timeout=0.01)
    assert (result.status, result.limit) == ("unknown", "time limit")


def test_the_memory_limit_is_a_limit_and_leaves_z3_usable():
    result = align(first_example(), "abab" * 5, engine="smt", memory=1)
    assert (result.status, result.limit) == ("unknown", "memory limit")
    assert align(first_example(), "aabb", engine="smt").status == "optimal"
