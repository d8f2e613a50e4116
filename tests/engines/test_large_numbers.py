"""Large weights, many tokens and huge or rational costs lead no engine astray."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings

import satalign as sa
from satalign import AcceptingSystem, Costs, Net, Transition
from satalign.engines import ilp
from satalign.engines.registry import ENGINES
from satalign.processes.calls import DiedError
from satalign.solvers.highs import Report
from tests.oracle import optimal_cost, reachability_graph
from tests.strategies import RANDOM, tree_systems

fewer = settings(max_examples=settings.default.max_examples // 5)


def heavy_system(rng):
    """An acyclic net with weights up to half a million, in which few firings are possible."""
    places = [f"p{i}" for i in range(rng.randint(3, 5))]
    while True:
        steps = []
        for i in range(rng.randint(3, 6)):
            cut = rng.randrange(1, len(places))
            taken = {rng.choice(places[:cut]): rng.randint(80_000, 499_999)}
            given = {rng.choice(places[cut:]): rng.choice([1, 2, rng.randint(1, 250_000)])}
            steps.append(Transition(f"t{i}", rng.choice(["a", "b", None]), taken, given))
        net = Net(steps, places)
        initial = {p: rng.randint(200_000, 499_999) for p in places[:2]}
        graph = reachability_graph(AcceptingSystem(net, initial, ()), 60)
        if graph is not None and len(graph) > 3:
            return AcceptingSystem(net, initial, dict(sorted(rng.choice(list(graph)[2:]))))


def odd_costs(rng, system):
    kind = rng.choice(
        [
            lambda: rng.randint(0, 3),
            lambda: rng.choice([1, 2, 499_999, 500_000]),
            lambda: Fraction(rng.randint(0, 9), rng.randint(90, 160)),
            lambda: rng.choice([0, 1, 2**62 + rng.randint(0, 3), 10**40 + rng.randint(0, 3)]),
        ]
    )
    return Costs(
        log={a: kind() for a in sorted(system.net.labels)},
        model={t.id: kind() for t in system.net.transitions},
    )


def assert_true(system, rng, engine):
    trace, costs = rng.choices("abc", k=rng.randint(0, 3)), odd_costs(rng, system)
    try:
        result = sa.align(
            system, trace, costs=costs, engine=engine, memory=20 if engine == "sat" else 800
        )
    except sa.NotApplicableError:
        assert engine in ("ilp", "tree")
        return
    optimum = optimal_cost(system, trace, costs)
    assert result.lower_bound <= optimum
    # Only unary counters have no room for so many tokens.
    assert (result.status, result.cost) == ("optimal", optimum) or "memory" in result.limit
    assert result.status == "optimal" or engine == "sat"


@pytest.mark.parametrize("engine", [name for name in ENGINES if name != "tree"])
@fewer
@given(rng=RANDOM)
def test_large_weights_and_many_tokens(engine, rng):
    assert_true(heavy_system(rng), rng, engine)


@pytest.mark.parametrize("engine", ENGINES)
@fewer
@given(system=tree_systems(max_leaves=6), rng=RANDOM)
def test_huge_and_rational_costs_on_trees(engine, system, rng):
    assert_true(system, rng, engine)


def knapsack(tokens=105, weights=(14, 20, 11), heavy=499_999):
    """HiGHS's presolve has called 15 optimal here, where 14 is."""
    steps = [
        Transition("t5", "b", {"p1": 360_423}, {"p2": 473_493, "p3": 1}),
        Transition("t3", "b", "p2", {"p3": 42_252}),
        Transition("t0", "a", "p0", {"p2": 147_748}),
        Transition("t4", "b", {"p0": heavy}, "p1"),
        *(Transition(f"k{i}", "c", {"u": weight}, ()) for i, weight in enumerate(weights)),
    ]
    initial = {"p0": heavy, "p1": 360_422, "u": tokens}
    return AcceptingSystem(Net(steps), initial, {"p2": 473_493, "p3": 1})


@pytest.mark.parametrize("seed", range(12))
def test_near_variants_of_a_net_that_misled_highs(seed):
    rng = Random(seed)
    weights = rng.sample(range(7, 25), 3) if seed else (14, 20, 11)
    counts = [rng.randint(0, 4) for _ in weights] if seed else (1, 4, 1)
    tokens = sum(w * n for w, n in zip(weights, counts, strict=True))
    least = min(
        3 * a + 2 * b + c
        for a in range(40)
        for b in range(40)
        for c in range(40)
        if a * weights[0] + b * weights[1] + c * weights[2] == tokens
    )
    costs = Costs(model={"k0": 3, "k1": 2, "k2": 1})
    result = sa.align(knapsack(tokens, weights), "", costs=costs, engine="ilp")
    assert (result.status, result.cost) == ("optimal", least + 2)
    assert "floating-point" not in result.proof


def lying(bound):
    def minimise(*_, **__):
        yield 1, Report(None, bound, 0)

    return minimise


def dying(*_, **__):
    raise DiedError("the solver's process died")
    yield


@pytest.mark.parametrize("solver", [lying(99), lying(float("inf")), dying])
@pytest.mark.parametrize("threshold", [None, 14])
def test_whatever_highs_says_of_a_large_program_the_answer_is_right(solver, threshold, monkeypatch):
    monkeypatch.setattr(ilp, "minimise", solver)
    aligner = sa.Aligner(knapsack(), engine="ilp", costs=Costs(model={"k0": 3, "k1": 2, "k2": 1}))
    assert aligner.align("", threshold=threshold).cost == 14


@pytest.mark.parametrize("exact", [False, True])
def test_an_unconfirmed_bound_says_so_and_exact_refuses_it(exact, monkeypatch):
    def stuck(*_):
        yield 1
        return "effort limit"

    monkeypatch.setattr(ilp.IlpEngine, "_confirm", stuck)
    result = sa.align(sa.sequence("a", "b"), "ba", engine="ilp", exact=exact)
    assert (result.cost, result.status) == (2, "feasible" if exact else "optimal")
    assert ("floating-point" in result.proof) is not exact


def test_costs_with_too_many_digits_are_refused_in_one_line():
    costs = Costs(log={f"a{i}": Fraction(1, 10**190 + i) for i in range(30)})
    with pytest.raises(sa.LimitError, match=r"common denominator.*COST_DIGITS"):
        sa.align(sa.TAU, "a", costs=costs)


@pytest.mark.parametrize("engine", ["ilp", "smt"])
def test_the_time_limit_covers_the_replay_of_a_long_run(engine, monkeypatch):
    steps = [("t1", "a", "p", {"q": 500}), ("t2", None, "q", {"r": 1000}), ("t3", None, "r", ())]
    system = AcceptingSystem(Net([Transition(*step) for step in steps]), "p", ())
    aligner = sa.Aligner(system, engine=engine, timeout=100)
    cost = aligner._checker.cost

    def late(*arguments):
        monkeypatch.setattr("satalign.deadline.clock", lambda: float("inf"))
        return cost(*arguments)

    monkeypatch.setattr(aligner._checker, "cost", late)
    result = aligner.align("a")
    assert (result.status, result.limit[:10]) == ("unknown", "time limit")
    assert "500,501 moves" in result.limit


def test_deep_and_wide_trees_stay_within_a_small_memory():
    names, deep = [f"a{i}" for i in range(3000)], sa.TAU
    for i, name in enumerate(names):
        deep = (sa.sequence if i % 2 else sa.parallel)(name, deep)
    assert sa.align(deep, ["a1"], engine="tree", memory=10).cost == 2999
    assert sa.align(sa.parallel(*names), names[5:], engine="tree", memory=10).cost == 5
