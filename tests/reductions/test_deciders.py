"""Each decider against a plainer one, and each source through its JSON form."""

import json
from itertools import islice, product
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions import REDUCTIONS, Search
from reductions.problems.cnf import SAT, Formula
from reductions.problems.marking_equation import MARKING_EQUATION
from reductions.problems.nets import ALIGN
from reductions.problems.partition import PARTITION, ThreePartition
from reductions.problems.shuffle import SHUFFLE, WordShuffle
from reductions.problems.trees import TREE_MEMBER, TreeMember
from satalign.deadline import ExhaustedError
from satalign.errors import CheckError
from satalign.model import AcceptingSystem, Align, MinCostReach, Net, Transition, loop, trace_system
from tests import oracle

PROBLEMS = {str(rule.takes): rule.takes for rule in REDUCTIONS.values()}


def is_shuffle(word, parts):
    if not word:
        return not any(parts)
    return any(
        is_shuffle(word[1:], [*parts[:i], part[1:], *parts[i + 1 :]])
        for i, part in enumerate(parts)
        if part[:1] == word[0]
    )


@given(st.lists(st.text("ab", max_size=5), min_size=1, max_size=3), st.randoms())
def test_shuffle_decider_prunes_no_witness(parts, rng):
    letters = list("".join(parts))
    for _ in range(5):
        rng.shuffle(letters)
        case = WordShuffle(letters, parts)
        witness = SHUFFLE.solve(case, Search(rng=Random(0)))
        assert (witness is not None) == is_shuffle("".join(letters), parts)
        if witness is not None:
            SHUFFLE.check(case, witness)


def test_sat_decider_agrees_with_the_truth_table():
    for formula in SAT.tiny():
        rows = product((1, -1), (2, -2))
        expected = any(all({*row} & {*clause} for clause in formula.clauses) for row in rows)
        assert (SAT.solve(formula, Search()) is not None) == expected


def test_brute_force_agrees_with_the_oracle():
    rng, answers = Random(0), []
    for case in (ALIGN.random(rng) for _ in range(150)):
        if oracle.reachability_graph(case.system, limit=100) is not None:
            cost = oracle.optimal_cost(case.system, case.trace, case.costs)
            answers.append(ALIGN.solve(case, Search()) is not None)
            assert answers[-1] == (cost is not None and cost <= case.threshold)
    assert 20 < sum(answers) < len(answers) - 20


def test_brute_force_finds_a_yes_past_an_endless_free_pump_but_claims_no_no():
    net = Net([Transition("pump", None, "p", ["p", "q"]), Transition("t", "a", "p", "r")])
    system = AcceptingSystem(net, "p", "r")
    assert ALIGN.solve(Align(system, "", 1), Search(100)) is not None
    with pytest.raises(ExhaustedError):
        ALIGN.solve(Align(system, "", 0), Search(100))


@pytest.mark.parametrize(
    ("problem", "case", "witness"),
    [
        (SHUFFLE, WordShuffle("ab", ["a", "b"]), (1, 0)),
        (SHUFFLE, WordShuffle("ab", ["a"]), (0, 1)),
        (SAT, Formula([[1], [-2]]), frozenset([1, 2])),
        (PARTITION, ThreePartition((4, 4, 4, 4, 5, 5)), ({0, 1, 2}, {3, 4, 5})),
        (PARTITION, ThreePartition((4, 4, 4, 4, 5, 5)), ({0, 1, 4}, {0, 1, 5})),
        (TREE_MEMBER, TreeMember(loop("a"), ("a", "a")), (0, 0)),
        (TREE_MEMBER, TreeMember(loop("a"), ("a", "a")), (0,)),
        (MARKING_EQUATION, MinCostReach(trace_system("a"), {}), {"t1": 2}),
        (MARKING_EQUATION, MinCostReach(trace_system("a"), {"t1": 1}), {"t1": 1}),
    ],
)
def test_false_witness_is_refused(problem, case, witness):
    with pytest.raises(CheckError):
        problem.check(case, witness)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_sources_survive_json_and_shrinking_ends(problem):
    rng = Random(0)
    for case in [*islice(problem.tiny(), 5), *(problem.random(rng) for _ in range(10))]:
        data = json.loads(json.dumps(problem.to_json(case)))
        assert problem.from_json(data, Path()) == case
        seen = []
        while simpler := list(problem.shrink(case)):
            assert case not in seen
            seen.append(case)
            case = rng.choice(simpler)
