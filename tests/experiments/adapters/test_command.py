import shutil
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from satalign.errors import InputError
from satalign.experiments import Command, run
from satalign.model import Costs
from tests.experiments.fakes import task

SAT = """
import sys
from pysat.formula import CNF
from pysat.solvers import Solver
solver = Solver(bootstrap_with=CNF(sys.argv[1]))
print(*["s SATISFIABLE\\nv", *solver.get_model()] if solver.solve() else ["s UNSATISFIABLE"])
"""
MAXSAT = """
import sys
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
print("s OPTIMUM FOUND\\nv", *RC2(WCNF(sys.argv[1])).compute(), file=open(sys.argv[2], "w"))
"""
Z3 = shutil.which("z3", path=Path(sys.executable).parent)
HALVES = replace(task("no"), costs=Costs(log={"a": "1/2", "b": "1/2"}), answer=False)
YES = replace(task("yes"), threshold=2, answer=True)


def test_a_cnf_solver_decides(out):
    solver = Command("mine", [sys.executable, "-c", SAT])
    no, yes = run([HALVES, YES], solver, out=out, goal="decision")
    assert (no.status, no.answer, no.lower_bound) == ("decided", False, Fraction(3, 2))
    assert (yes.status, yes.answer, yes.cost, yes.replayed) == ("decided", True, 2, True)
    assert yes.clauses > 0


def test_a_wcnf_solver_optimises(out):
    solver = Command("mine", [sys.executable, "-c", MAXSAT, "{formula}", "{answer}"], format="wcnf")
    (record,) = run(HALVES, solver, out=out)
    assert (record.status, record.cost, record.replayed) == ("optimal", Fraction(3, 2), True)
    assert record.variables > 0


def test_a_solver_is_not_trusted(out):
    lines = {"liar": "echo s UNSATISFIABLE", "broken": "echo oops >&2; exit 1"}
    solvers = [Command(name, ["sh", "-c", line]) for name, line in lines.items()]
    liar, broken = run(YES, solvers, out=out)
    assert (liar.status, broken.status) == ("wrong", "crash")
    assert "status 1: oops" in broken.message


@pytest.mark.skipif(not shutil.which("cadical"), reason="needs the cadical command")
def test_cadical(out):
    results = run([HALVES, YES], Command("cadical", "cadical -q"), out=out, goal="decision")
    assert [record.answer for record in results.check()] == [False, True]


@pytest.mark.parametrize("line", ["", "'open", "./no-such-solver"])
def test_a_bad_command_is_refused(line, out):
    with pytest.raises(InputError, match="mine"):
        run(YES, Command("mine", line), out=out)


@pytest.mark.parametrize(
    "line",
    ["echo c UNKNOWN", "echo s INDETERMINATE; exit 15", "exit 15", "echo s UNKNOWN; exit 1"],
)
def test_a_solver_that_stops_at_its_own_limit_timed_out(line, out):
    (record,) = run(YES, Command("mine", ["sh", "-c", line]), out=out)
    assert record.status == "timeout"


@pytest.mark.skipif(not Z3, reason="needs the z3 command")
def test_z3_as_a_maxsat_solver(out):
    lines = {"model": [Z3, "-wcnf", "-model"], "cost": [Z3, "-wcnf"]}
    solvers = [Command(name, line, format="wcnf-legacy") for name, line in lines.items()]
    model, cost = run(HALVES, solvers, out=out)
    assert (model.status, model.cost, model.replayed) == ("optimal", Fraction(3, 2), True)
    assert cost.status == "crash"
    assert "-model" in cost.message
