"""The linear relaxations are lower bounds, whatever HiGHS returns."""

import numpy as np
import pytest
from hypothesis import given, settings

from satalign import align
from satalign.analysis.facts import Facts
from satalign.bounds.relaxation import layered_bound, marking_equation_bound
from satalign.deadline import NEVER, Deadline
from satalign.errors import UnreachableError
from satalign.model import AcceptingSystem, Costs, Net, Transition, trace_system
from satalign.solvers.simplex import Simplex
from tests.oracle import optimal_cost
from tests.strategies import RANDOM, bounded_systems, cases, tree_systems

BOUNDS = [marking_equation_bound, layered_bound]


@settings(max_examples=settings().max_examples // 3)
@given(cases(bounded_systems() | tree_systems()))
def test_bounds_are_ordered_and_below_the_optimum(case):
    system, trace, costs = case
    facts = Facts(system, costs)
    plain, layered = (bound(facts, trace, NEVER) for bound in BOUNDS)
    optimum = optimal_cost(system, trace, costs) * facts.prices.scale
    assert sum(map(facts.least_price, trace)) <= plain <= layered <= optimum


@given(cases(bounded_systems()), RANDOM)
def test_wrong_multipliers_never_give_a_wrong_bound(case, rng):
    def nonsense(self, constants):
        yield 1
        return np.array([rng.choice([0, 0, 0, 1, -1, 0.5, 3.0000001]) for _ in constants])

    system, trace, costs = case
    facts = Facts(system, costs)
    optimum = optimal_cost(system, trace, costs) * facts.prices.scale
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Simplex, "solve", nonsense)
        assert all(bound(facts, trace, NEVER) <= optimum for bound in BOUNDS)
        for engine in ("search", "sat"):
            assert (
                align(system, trace, costs=costs, engine=engine).cost * facts.prices.scale
                == optimum
            )


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize("transitions", [[], [Transition("t", "a", "p", "q")]])
def test_an_equation_without_solution_proves_unreachability(bound, transitions):
    system = AcceptingSystem(Net(transitions, ["p", "q"]), "p", {"q": 2})
    with pytest.raises(UnreachableError, match="cannot be reached"):
        bound(Facts(system), ("a",), NEVER)


@pytest.mark.parametrize("bound", BOUNDS)
def test_prices_beyond_floating_point_are_rounded_down(bound):
    facts = Facts(trace_system("ab"), Costs(model={"t1": 10**30 + 1, "t2": 7}))
    assert 0.999e30 < bound(facts, (), NEVER) <= 10**30 + 8


@pytest.mark.parametrize("bound", BOUNDS)
def test_out_of_time_the_bound_is_the_least_price_of_each_event(bound):
    assert bound(Facts(trace_system("ab")), ("z",), Deadline(0)) == 1
