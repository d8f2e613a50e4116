"""What `LiveSolver` assumes of the parts of python-sat that are not public."""

from itertools import combinations

import pytest

from satalign.encoding.cnf import Cnf
from satalign.solvers.pysat import NATIVE, SOLVERS, LiveSolver


@pytest.mark.parametrize("name", SOLVERS)
def test_the_native_calls_give_models_cores_and_counts(name):
    cnf = Cnf(native=name in NATIVE)
    a, b, c, unrelated = cnf.block(4)
    cnf.add(a, b, c)
    cnf.add(unrelated, -unrelated)
    cnf.at_most_one([a, b, c])
    solver = LiveSolver(name, cnf)
    assert solver.attempt([-a, -c]) is True
    assert solver.model()[1:4] == [-a, b, -c]
    assert solver.attempt([unrelated, a, b]) is False
    assert sorted(solver.core()) == [a, b]
    assert solver.work() > 0
    solver.close()


@pytest.mark.parametrize("name", SOLVERS)
def test_a_spent_budget_is_neither_yes_nor_no(name):
    cnf = Cnf()
    pigeons = [cnf.block(11) for _ in range(12)]
    cnf.clauses += pigeons
    cnf.clauses += [
        (-x, -y) for p, q in combinations(pigeons, 2) for x, y in zip(p, q, strict=True)
    ]
    solver = LiveSolver(name, cnf)
    assert solver.attempt([]) is None
    assert solver.conflicts > 0
    solver.close()
