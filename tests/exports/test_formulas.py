"""Each format is read by a solver that we did not write, and agrees with brute force."""

import re
import shutil
import subprocess
from fractions import Fraction
from itertools import product

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from reductions.families import FAMILIES, generate
from satalign.checker import Checker
from satalign.encoding import budget
from satalign.encoding.cnf import Cnf
from satalign.errors import CheckError, InputError, LimitError
from satalign.exports import FORMATS, decode, encode, write_proof
from satalign.model import AcceptingSystem, Align, Costs, Instance, Net, Transition, trace_system
from tests.examples import counter, first_example
from tests.oracle import optimal_cost
from tests.strategies import bounded_systems, cases, tree_systems


def dimacs_answer(model):
    return "s UNSATISFIABLE" if model is None else f"v {' '.join(map(str, model))} 0"


def solve_cnf(path):
    with Solver("cadical195", CNF(from_file=str(path)).clauses) as solver:
        return dimacs_answer(solver.get_model() if solver.solve() else None)


def solve_wcnf(path):
    with RC2(WCNF(from_file=str(path))) as solver:
        model = solver.compute()
        return f"o {solver.cost}\n{dimacs_answer(model)}"


def solve_smt2(path):
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.from_file(str(path))
    return f"sat\n{solver.model().sexpr()}" if solver.check() == z3.sat else "unsat"


def solve_lp(path):
    # SciPy has no public way to read an LP file, though the HiGHS inside it can.
    core = pytest.importorskip("scipy.optimize._highspy._core")
    highs = core._Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == core.HighsStatus.kOk
    highs.run()
    highs.writeSolution(str(path.with_suffix(".sol")), 0)
    return path.with_suffix(".sol").read_text()


SOLVERS = dict(zip(FORMATS, [solve_cnf, solve_wcnf, solve_wcnf, solve_smt2, solve_lp], strict=True))


def solved(problem, format, folder, *, solve=None, **how):
    """The cost of the alignment that comes back from a solver, or None."""
    formula, answer = folder / f"formula.{format}", folder / "answer"
    encode(problem, formula, format=format, **how)
    answer.write_text((solve or SOLVERS[format])(formula))
    moves = decode(problem, formula, answer)
    problem = getattr(problem, "problem", problem)
    checker = Checker(problem.system, problem.costs)
    return None if moves is None else checker.cost(problem.trace, moves)


SMALL = cases(bounded_systems(max_markings=20) | tree_systems(max_leaves=5), max_events=4)
FEWER = settings(max_examples=settings().max_examples // 4)


@FEWER
@pytest.mark.parametrize("format", ["cnf", "smt2", "lp"])
@given(case=SMALL)
def test_satisfiable_exactly_for_a_yes(tmp_path, format, case):
    system, trace, costs = case
    optimum = optimal_cost(system, trace, costs)
    assert solved(Align(system, trace, optimum, costs), format, tmp_path) == optimum
    if optimum:
        below = Align(system, trace, optimum - Fraction(1, 100), costs)
        assert solved(below, format, tmp_path) is None


@FEWER
@pytest.mark.parametrize("format", ["wcnf", "wcnf-legacy"])
@given(case=SMALL)
def test_the_optimum_is_the_scaled_cost(tmp_path, format, case):
    system, trace, costs = case
    optimum = optimal_cost(system, trace, costs)
    assert solved(Align(system, trace, 0, costs), format, tmp_path) == optimum
    text = (tmp_path / f"formula.{format}").read_text()
    scale = int(re.search(r"cost times (\d+)", text)[1])
    assert (tmp_path / "answer").read_text().startswith(f"o {optimum * scale}\n")
    assert ("\np wcnf " in text, "\nh " in text) == (format != "wcnf", format == "wcnf")


@pytest.mark.parametrize("unary", [0, 10**6])
@given(prices=st.lists(st.integers(1, 20), max_size=5), limit=st.integers(-1, 50))
def test_the_budget_admits_exactly_the_cheap_assignments(unary, prices, limit):
    cnf = Cnf()
    priced = dict(zip(cnf.block(len(prices)), prices, strict=True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budget, "_UNARY_CLAUSES", unary)
        budget.keep_within(cnf, priced, limit)
    with Solver("minisat22", cnf.clauses) as solver:
        for literals in product(*((v, -v) for v in priced)):
            assert solver.solve(literals) == (sum(priced.get(x, 0) for x in literals) <= limit)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_the_smallest_size_of_every_family(tmp_path, family):
    instance = generate(family, family.sizes[0], False, seed=1)
    for format in ("lp", "cnf"):  # the other formats share the encodings of these two
        assert encode(instance, tmp_path / "formula", format=format)
    assert solve_cnf(tmp_path / "formula") == "s UNSATISFIABLE"


@pytest.mark.parametrize(
    ("format", "command"), [("cnf", ["cadical", "-q"]), ("smt2", ["z3", "-model"])]
)
@pytest.mark.parametrize("family", ["tm-counter", "random-3sat", "identical-live-s-system"])
def test_outside_commands_agree(tmp_path, format, command, family):
    if shutil.which(command[0]) is None:
        pytest.skip(f"the {command[0]} command is not installed")

    def run(path):
        return subprocess.run([*command, path], capture_output=True, text=True, timeout=60).stdout

    for answer in (True, False):
        instance = generate(family, FAMILIES[family].sizes[0], answer, seed=2)
        assert (solved(instance, format, tmp_path, solve=run) is not None) == answer


@pytest.mark.parametrize("format", FORMATS)
def test_without_a_complete_bound_it_refuses_or_says_so(tmp_path, format):
    net = Net([Transition("more", "a", "p", ["p", "q"]), Transition("less", "b", "q", ())])
    problem = Align(AcceptingSystem(net, "p", "p"), "a", 1)
    with pytest.raises(InputError, match="--bound"):
        encode(problem, tmp_path / "refused", format=format)
    assert not (tmp_path / "refused").exists()
    assert solved(problem, format, tmp_path, bound=2) == 1
    assert "INCOMPLETE" in (tmp_path / f"formula.{format}").read_text()
    with pytest.raises(LimitError, match="smaller bound"):
        encode(problem, tmp_path / "refused", format=format, bound=10**12)


@pytest.mark.parametrize("format", ["cnf", "smt2", "lp"])
def test_a_long_free_run_is_found_unless_the_user_cuts_it_off(tmp_path, format):
    assert solved(Align(counter(4), ""), format, tmp_path) == 0
    assert solved(Align(counter(4), ""), format, tmp_path, bound=2) is None


@pytest.mark.parametrize("format", FORMATS)
def test_labels_stay_inside_comments(tmp_path, format):
    labels = ['"\n0\np cnf 1 1', "\r(assert false)|", "\\\nEnd\x85\u2028", "=[bold]<流程>" * 99]
    transitions = [Transition(f"t{a}", a, f"p{a}", f"q{a}") for a in labels]
    markings = ({f"{side}{a}": 2 for a in labels} for side in "pq")
    problem = Align(AcceptingSystem(Net(transitions), *markings), labels * 2)
    assert solved(Instance(problem, origin={"source": labels}), format, tmp_path) == 0
    lines = (tmp_path / f"formula.{format}").read_text().split("\n")
    assert all(line.isascii() and line.isprintable() and len(line) < 255 for line in lines)


def test_a_bit_string_and_the_last_of_several_models(tmp_path):
    def solve(path):
        model = solve_wcnf(path).split()[3:-1]
        return f"o 9\nv 1\no 2\nv {''.join('01'[int(x) > 0] for x in model)}\ns OPTIMUM FOUND"

    assert solved(Align(trace_system("ab"), "ba"), "wcnf", tmp_path, solve=solve) == 2


@pytest.mark.parametrize(
    ("format", "answer", "error"),
    [
        ("cnf", "s UNKNOWN", InputError),
        ("cnf", "v 1 x 0", InputError),
        ("cnf", "v 1 99999 0", InputError),
        ("cnf", "v 1 0", CheckError),
        ("smt2", "sat", InputError),
        ("lp", "time limit", InputError),
        ("lp", "l0 1e99", InputError),
        ("lp", "l0 1", CheckError),
    ],
)
def test_bad_answers_are_refused(tmp_path, format, answer, error):
    with pytest.raises(error):
        solved(Align(first_example(), "a", 3), format, tmp_path, solve=lambda _: answer)


def test_the_formula_must_be_that_of_the_instance(tmp_path):
    solved(Align(trace_system("ab"), "ba", 2), "cnf", tmp_path)
    with pytest.raises(InputError, match="not this instance's"):
        decode(Align(trace_system("ab"), "ab"), tmp_path / "formula.cnf", tmp_path / "answer")


def test_huge_costs_are_exact_or_refused(tmp_path):
    problem = Align(trace_system("a"), "b", 10**20 + 1, Costs(log={"b": 10**20}))
    for format in ("cnf", "smt2"):
        assert solved(problem, format, tmp_path) == 10**20 + 1
    for format in ("wcnf", "lp"):
        with pytest.raises(LimitError, match="use cnf or smt2"):
            encode(problem, tmp_path / "refused", format=format)


def test_a_checker_accepts_the_proof_and_rejects_a_damaged_one(tmp_path):
    dratify = pytest.importorskip("dratify")
    formula, proof = tmp_path / "no.cnf", tmp_path / "no.drat"

    def accepted(steps):
        return dratify.check_proof(dratify.parse_dimacs(formula.read_text()), "\n".join(steps)).ok

    for no in (Align(trace_system("a"), "b"), generate("pigeonhole", 4, False)):
        assert write_proof(no, formula, proof) is True
        steps = proof.read_text().splitlines()
        assert accepted(steps)
    assert not accepted([*steps[: len(steps) // 4], "0"])
    assert not accepted(["-1 0", *steps])


def test_a_yes_gets_no_proof(tmp_path):
    assert write_proof(Align(trace_system("a"), "a"), tmp_path / "f", tmp_path / "p") is False
    assert not (tmp_path / "p").exists()
