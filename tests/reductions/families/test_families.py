import os
import subprocess
import sys
from random import Random

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from reductions import REDUCTIONS
from reductions.families import FAMILIES, generate, three_partition, words
from reductions.problem import Search
from reductions.problems.partition import PARTITION
from reductions.problems.shuffle import SHUFFLE
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem
from satalign.aligner import align
from satalign.analyse import classify
from satalign.errors import InputError, LimitError
from satalign.model import STANDARD, Move

every_family = pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
# How far beyond its first size a family is still searched in a moment.
HEADROOM = {
    "three-partition": 0,
    "random-3sat": 0,
    "pigeonhole": 0,
    "known-optimum": 1,
    "parity-decoding": 4,
    "equation-shuffle": 5,
    "market-split": 5,
}


def small_sizes(family):
    last = family.sizes[0] + HEADROOM.get(family.name, 2)
    return range(family.allowed[0], last + 1)


@every_family
def test_search_confirms_answers_and_costs(family):
    for size in small_sizes(family):
        for answer, seed in ((answer, seed) for answer in (True, False) for seed in range(3)):
            instance = generate(family.name, size, answer, seed)
            problem = instance.problem
            cost = align(problem.system, problem.trace, costs=problem.costs, engine="search").cost
            assert (cost <= problem.threshold) == instance.answer == answer
            assert cost == instance.optimal_cost or (family.name, answer) == (
                "equation-shuffle",
                False,
            )
            assert problem.costs == STANDARD or family.name == "cheapest-tour"


@every_family
def test_the_classes_hold(family):
    for size in {family.allowed[0], small_sizes(family)[-1]}:
        for answer in (True, False):
            instance = generate(family.name, size, answer, 4)
            properties = classify(instance.problem.system).properties
            assert "easy_sound" in instance.classes
            assert [name for name in instance.classes if not properties[name]] == []


def equation_allows(problem, *, whole):
    """Has the marking equation of the synchronous product a solution within the threshold?"""
    system, net = problem.system, problem.system.net
    rows = {key: row for row, key in enumerate([*net.places, *((a,) for a in set(problem.trace))])}
    moves = [Move(a, None) for a in set(problem.trace)]
    moves += [Move(None, t.id) for t in net.transitions]
    moves += [Move(t.label, t.id) for t in net.transitions if t.label in problem.trace]
    matrix = np.zeros((len(rows), len(moves)))
    for column, (activity, id) in enumerate(moves):
        if activity is not None:
            matrix[rows[activity,], column] = 1
        if id is not None:
            t = net.transition(id)
            for place in {*t.preset, *t.postset}:
                matrix[rows[place], column] = t.postset[place] - t.preset[place]
    goal = [system.final[p] - system.initial[p] for p in net.places]
    goal += [problem.trace.count(key[0]) for key in list(rows)[len(goal) :]]
    prices = [float(problem.costs.of(move, net)) for move in moves]
    constraints = [
        LinearConstraint(matrix, goal, goal),
        LinearConstraint(prices, ub=float(problem.threshold) + 1e-6),
    ]
    found = milp(np.zeros(len(moves)), constraints=constraints, integrality=whole, bounds=Bounds(0))
    return found.success


@every_family
def test_a_no_survives_the_marking_equation_and_so_the_counting_of_letters(family):
    # With an empty trace and an acyclic net, the equation is exact in whole numbers.
    exact = family.name in ("random-3sat", "pigeonhole", "market-split", "parity-decoding")
    first = 3 if family.name == "parity-decoding" else 1
    for size in family.sizes[first : first + (1 if exact else 2)]:
        problem = generate(family.name, size, False, 5).problem
        assert equation_allows(problem, whole=not exact)
        if exact and first == 1:
            assert not equation_allows(problem, whole=True)


@every_family
def test_the_largest_size_can_be_planted(family):
    assert list(family.sizes) == sorted(set(family.sizes))
    assert family.sizes[0] in family.allowed
    assert family.sizes[-1] in family.allowed
    # Where a no takes seconds to decide, the shipped suite has that size.
    size = family.sizes[-2 if family.name in ("equation-shuffle", "market-split") else -1]
    yes, no = (family.plant(size, answer, Random(1)) for answer in (True, False))
    assert yes != no


def test_the_deciders_confirm_planted_answers_that_search_cannot_reach():
    rng = Random(6)
    for answer in (True, False) * 5:
        for triples in (2, 3, 4, 7):
            source = three_partition.plant(triples, answer, rng).source
            if triples < 7 or answer:
                assert (PARTITION.solve(source, Search(10**7)) is not None) == answer
            else:
                assert max(source.sizes) + 2 * min(source.sizes) > source.bound
        source = FAMILIES["random-shuffle"].plant(6, answer, rng).source
        assert (SHUFFLE.solve(source, Search(10**7)) is not None) == answer


@pytest.mark.parametrize("moved", [1, 2, 3])
def test_a_near_miss_costs_two_for_each_moved_letter(moved):
    rng = Random(moved)
    for _ in range(12):
        shuffle = words.near_miss(lambda: [words.random_word(4, rng) for _ in "123"], moved, rng)
        system = ShuffleToTSystem(shuffle).target().system
        assert align(system, shuffle.word, engine="search").cost == 2 * moved


def test_the_hardness_targets_are_small():
    partition = generate("three-partition", 5, False).problem
    assert max(len(partition.system.net.transitions), len(partition.trace)) <= 150
    assert len(generate("tm-counter", 36, False).problem.system.net.transitions) <= 2000


def test_ids_and_order_follow_the_seed_and_tell_nothing():
    first, second = (generate("pigeonhole", 2, False, seed).problem.system.net for seed in (0, 1))
    assert first != second
    for net in (first, second):
        assert [t.id for t in net.transitions] == [f"t{n}" for n in range(1, 52)]
        assert list(net.places) == [f"p{n + 1}" for n in range(len(net.places))]


def test_the_same_seed_gives_the_same_instance_in_any_process():
    program = (
        "from reductions.families import FAMILIES\n"
        "for f in FAMILIES.values(): print([f.generate(f.sizes[1], a, 7) for a in (True, False)])"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("counter", 1, True), InputError, "the families are tm-counter"),
        (("tm-counter", 0, True), InputError, "sizes 1 to"),
        (("tm-counter", 10**30, True), LimitError, "sizes 1 to"),
        (("tm-counter", 2.0, True), InputError, "whole numbers"),
        (("tm-counter", 2, "no"), InputError, "True or False"),
    ],
)
def test_bad_requests_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        generate(*arguments)


def test_every_step_of_every_family_is_a_verified_reduction():
    steps = {step for family in FAMILIES.values() for step in family.reduction.steps()}
    assert steps <= set(REDUCTIONS.values())
