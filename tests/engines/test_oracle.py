"""Every engine proves the optimum that brute force finds."""

import pytest
from hypothesis import given

from satalign.aligner import align
from tests.oracle import optimal_cost
from tests.strategies import bounded_systems, cases, tree_systems


def assert_optimal(case, **how):
    system, trace, costs = case
    result = align(system, trace, costs=costs, **how)
    assert (result.status, result.cost) == ("optimal", optimal_cost(system, trace, costs))


@pytest.mark.parametrize("engine", ["search", "sat", "graph", "auto"])
@given(case=cases(tree_systems()))
def test_loop_heavy_trees(engine, case):
    assert_optimal(case, engine=engine)


@pytest.mark.parametrize("engine", ["search", "sat", "graph", "auto"])
@given(case=cases(bounded_systems()))
def test_unstructured_nets(engine, case):
    assert_optimal(case, engine=engine)
