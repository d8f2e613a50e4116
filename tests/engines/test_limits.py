"""What the engines say when they cannot finish, cannot apply, or meet extreme inputs."""

import sys
from random import Random

import pytest

import satalign as sa
from reductions.families import generate
from satalign import AcceptingSystem, Net, Transition
from satalign.engines.sat import engine as sat
from tests.examples import counter, first_example

ALL = ["auto", "sat", "search", "graph"]


def hard_shuffle():
    rng = Random(1)
    words = [rng.choices("abcdefghijkl", k=12) for _ in range(16)]
    trace = [letter for word in words for letter in word]
    rng.shuffle(trace)
    return sa.parallel(*(sa.sequence(*word) for word in words)), trace


def generated(family, size):
    problem = generate(family, size, True, 1).problem
    return problem.system, problem.trace


def pump():
    """Unbounded: each a adds a token, which a b must take away."""
    steps = [Transition("ta", "a", "p", ["p", "q"]), Transition("tb", "b", "q", ())]
    return AcceptingSystem(Net(steps), "p", "p")


@pytest.mark.parametrize("engine", [*ALL, "smt"])
def test_the_papers_first_example(engine):
    costs = [sa.align(first_example(), trace, engine=engine).cost for trace in ("abaa", "aabb")]
    assert costs == [2, 0]


@pytest.mark.parametrize("engine", ALL)
def test_a_long_free_path_is_found(engine):
    result = sa.align(counter(5), (), engine=engine)
    assert (result.status, result.cost, len(result.moves)) == ("optimal", 0, 2**5 + 1)


@pytest.mark.parametrize("bound", [1, 4])
def test_the_short_dear_path_is_never_called_optimal(bound):
    result = sa.align(counter(8), (), engine="sat", bound=bound)
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 1, 0)
    assert "bound" in result.limit


def test_deepening_ends_by_itself_without_a_complete_bound(monkeypatch):
    monkeypatch.setattr("satalign.engines.sat.deepening._LAST_BOUND", 4)
    monkeypatch.setattr("satalign.engines.sat.deepening._SEARCH", 100)
    result = sa.align(counter(30), (), engine="sat")
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 1, 0)


def test_one_solver_serves_every_bound(monkeypatch):
    created, solver = [], sat.LiveSolver
    monkeypatch.setattr(sat, "LiveSolver", lambda *args: created.append(1) or solver(*args))
    sa.align(counter(4), (), engine="sat")
    assert len(created) == 1
    sa.align(counter(4), (), engine="sat", incremental=False)
    assert len(created) > 3


@pytest.mark.parametrize("engine", ["auto", "sat", "search"])
def test_an_unbounded_net(engine):
    result = sa.align(pump(), "a" * 12 + "b" * 10, engine=engine)
    assert (result.status, result.cost) == ("optimal", 2)


@pytest.mark.parametrize("solver", ["minicard", "minisat22", "cadical195"])
def test_a_timeout_keeps_the_best_alignment_so_far(solver, monkeypatch):
    # A clock that counts the solver's calls makes the test independent of the machine.
    calls, attempt = [], sat.LiveSolver.attempt
    monkeypatch.setattr(sat.LiveSolver, "attempt", lambda *args: calls.append(1) or attempt(*args))
    monkeypatch.setattr("satalign.deadline.clock", lambda: len(calls))
    monkeypatch.setattr("satalign.solvers.pysat._WORK", 20_000_000)
    result = sa.align(*hard_shuffle(), engine="sat", solver=solver, timeout=25)
    assert (result.status, result.limit) == ("feasible", "time limit")
    assert 0 < result.lower_bound < result.cost


@pytest.mark.parametrize("engine", ALL)
def test_a_memory_limit_gives_an_unproved_answer(engine):
    result = sa.align(*hard_shuffle(), engine=engine, memory=1)
    assert result.status == ("feasible" if engine in ("auto", "search") else "unknown")
    assert "memory limit" in result.limit


def test_auto_falls_back_when_an_engine_runs_out_of_room():
    model = sa.parallel(*(sa.loop(letter) for letter in "abcde"), "a")
    result = sa.Aligner(model, memory=1).align("abcde")
    assert (result.status, result.cost) == ("optimal", 1)
    assert "graph stopped: memory limit" in result.reason


@pytest.mark.parametrize(
    ("model", "trace", "engine"),
    [
        (first_example(), "abaa", "graph"),
        (sa.parallel(*"abcdefghijkl"), "ab", "tree"),
        (*generated("random-3sat", 60), "sat"),
        (counter(5), "", "graph"),
        (counter(15), "", "search"),
    ],
)
def test_auto_chooses_by_class_and_says_why(model, trace, engine):
    result = sa.align(model, trace)
    assert (result.engine, result.status) == (engine, "optimal")
    assert result.reason


@pytest.mark.parametrize(
    ("model", "how", "message"),
    [
        (pump(), {"engine": "tree"}, "not block-structured"),
        (sa.parallel("a", "a"), {"engine": "tree"}, "unique labels.*'a'"),
        (first_example(), {"engine": "sat", "encoding": "order"}, "safe, acyclic"),
        (first_example(), {"engine": "quick"}, "unknown engine"),
        (first_example(), {"solver": "kissat404"}, "takes no assumptions"),
        (first_example(), {"encoding": "steps"}, "unknown encoding"),
        (first_example(), {"bound": -1}, "negative"),
        (first_example(), {"timeout": 0}, "positive"),
    ],
)
def test_refusals_name_the_cause(model, how, message):
    with pytest.raises(sa.InputError, match=message):
        sa.Aligner(model, **how)


@pytest.mark.parametrize("engine", [*ALL, "tree"])
def test_a_deep_tree(engine):
    tree, limit = sa.Tree(label="end"), sys.getrecursionlimit()
    for level in range(2000):
        tree = (sa.choice if level % 2 else sa.sequence)(f"a{level}", tree)
    result = sa.align(tree, ["a1998", "a1996", "x", "a1995"], engine=engine)
    sys.setrecursionlimit(limit)
    assert (result.status, result.cost) == ("optimal", 1)


@pytest.mark.parametrize("engine", [*ALL, "tree"])
def test_a_long_trace(engine):
    model = sa.sequence("start", sa.loop(sa.sequence("a", "b")), "stop")
    result = sa.align(model, ["start", *"ab" * 2500, "a", *"ab" * 2500], engine=engine)
    assert (result.status, result.cost) == ("optimal", 2)


@pytest.mark.parametrize("engine", [*ALL, "tree"])
def test_a_net_without_nodes(engine):
    empty = AcceptingSystem(Net([]), (), ())
    if engine == "tree":
        empty = AcceptingSystem(Net([], ["p"]), "p", "p")
    assert sa.align(empty, "ab", engine=engine).cost == 2


@pytest.mark.parametrize("solver", ["minicard", "minisat22", "glucose4"])
def test_a_watched_solver_gives_the_same_answers(solver, monkeypatch):
    plain = sa.align(counter(4), "x", engine="sat", solver=solver)
    monkeypatch.setattr("satalign.solvers.pysat._LARGE", 0)
    assert sa.align(counter(4), "x", engine="sat", solver=solver) == plain


def test_a_fit_that_is_left_open_raises_no_lower_bound(monkeypatch):
    # The threshold is settled by the stray event, while the solver has decided nothing yet.
    monkeypatch.setattr(sat.LiveSolver, "attempt", lambda *_: None)
    result = sa.Aligner(sa.parallel("a", "a", "a"), engine="sat").align("aaaz", threshold=0)
    assert (result.within(0), result.lower_bound) == (False, 1)
