"""Counting constraints mean the same as clauses and as MiniCard's quotas."""

from itertools import product

import pytest
from hypothesis import given

from satalign.encoding.cnf import FALSE, TRUE, Cnf
from satalign.solvers.pysat import LiveSolver
from tests.strategies import RANDOM

both = pytest.mark.parametrize("native", [False, True])


def some_literals(rng, variables, most):
    chosen = rng.sample([*variables, TRUE, FALSE], rng.randint(0, most))
    return [rng.choice([x, -x]) for x in chosen]


def assignments(variables):
    return map(list, product(*((v, -v) for v in variables)))


def holding(literals, assignment):
    return sum(x == TRUE or x in assignment for x in literals)


@both
@given(RANDOM)
def test_one_or_none(native, rng):
    cnf = Cnf(native=native)
    variables = cnf.block(7)
    literals = some_literals(rng, variables, 9)
    none, solver = cnf.one_or_none(literals), LiveSolver("minicard", cnf)
    for assignment in assignments(variables):
        count = holding(literals, assignment)
        assert solver.attempt([*assignment, none]) is (count == 0)
        assert solver.attempt([*assignment, -none]) is (count == 1)


@both
@given(RANDOM)
def test_a_balance_admits_every_balanced_assignment(native, rng):
    cnf = Cnf(native=native)
    variables = cnf.block(6)
    some, others = (some_literals(rng, variables, 5) or [TRUE] for _ in range(2))
    cnf.keep_balance(some, others)
    solver = LiveSolver("minicard", cnf)
    for assignment in assignments(variables):
        # A variable may be on both sides, as a lone match is.
        gap = len(some) - holding(some, assignment) - len(others) + holding(others, assignment)
        if gap == 0 or native:
            assert solver.attempt(assignment) is (gap == 0)


@given(RANDOM)
def test_the_cores_of_quotas_are_unsatisfiable(rng):
    cnf = Cnf(native=True)
    variables = cnf.block(8)
    solver, left = LiveSolver("minicard", cnf), list(assignments(variables))
    for _ in range(5):
        quota, most = some_literals(rng, variables, 8), rng.randint(1, 3)
        cnf.quotas.append((quota, most))
        left = [a for a in left if holding(quota, a) <= most]
        assumed = some_literals(rng, variables, 6)
        fits = solver.attempt(assumed)
        needed = assumed if fits else solver.core()
        assert {*needed} <= {*assumed}
        assert any(holding(needed, a) == len(needed) for a in left) is fits
