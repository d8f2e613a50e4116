import pytest
from hypothesis import given, settings

from satalign.aligner import Aligner, align
from satalign.deadline import ExhaustedError
from satalign.engines import ilp
from satalign.errors import NotApplicableError, UnreachableError
from satalign.model import AcceptingSystem, Costs, Net, Transition, trace_system
from satalign.solvers.highs import Report
from tests.examples import first_example
from tests.oracle import optimal_cost
from tests.strategies import bounded_systems, cases


@settings(max_examples=settings().max_examples // 3)
@given(cases(bounded_systems(acyclic=True)))
def test_acyclic_systems_agree_with_brute_force(case):
    system, trace, costs = case
    result = align(system, trace, costs=costs, engine="ilp")
    assert (result.status, result.cost) == ("optimal", optimal_cost(system, trace, costs))


def test_crossed_synchronous_moves_are_not_free():
    aligner = Aligner(trace_system("ab"), engine="ilp")
    assert aligner.align("ba").cost == 2
    assert [aligner.align("ba", threshold=k).within(k) for k in range(3)] == [False, False, True]


def test_an_unbounded_acyclic_net():
    net = Net([Transition("make", "a", (), "p"), Transition("use", "b", {"p": 3}, ())])
    result = align(AcceptingSystem(net, (), ()), "aaba", engine="ilp")
    assert (result.status, result.cost) == ("optimal", 2)


def test_a_net_without_transitions():
    assert align(AcceptingSystem(Net([], ["p"]), "p", "p"), "", engine="ilp").status == "optimal"


def test_a_marking_that_only_half_a_firing_reaches():
    system = AcceptingSystem(Net([Transition("t", "a", {"p": 2}, {"q": 2})]), "p", "q")
    with pytest.raises(UnreachableError, match="'t' can never fire"):
        align(system, "a", engine="ilp")


@pytest.mark.parametrize(
    ("system", "costs", "cause"),
    [
        (first_example(), None, "acyclic"),
        (trace_system("a"), Costs(log={"a": 10**17 + 1}), "costs"),
        (trace_system("a"), Costs(log={"a": "1/100000007"}), "costs"),
        (AcceptingSystem(Net([Transition("t", "a", "p", {"q": 10**7})]), "p", "p"), None, "weight"),
    ],
)
def test_refusals_name_the_cause(system, costs, cause):
    with pytest.raises(NotApplicableError, match=cause):
        Aligner(system, costs=costs, engine="ilp")


def test_the_time_limit_keeps_the_best_so_far(monkeypatch):
    aligner = Aligner(trace_system("ab"), engine="ilp")
    minimise = ilp.minimise

    def stalled(program, deadline, any_will_do, **options):
        if any_will_do or len(program.names) == 2:  # the question for any run at all
            yield from minimise(program, deadline, any_will_do=any_will_do, **options)
        else:
            yield 10**6, Report(None, 0, 0)
            raise ExhaustedError("time limit")

    monkeypatch.setattr(ilp, "minimise", stalled)
    result = aligner.align("bz")
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 4, 2)
    assert result.limit == "time limit"
