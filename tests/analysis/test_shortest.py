from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from satalign.analyse import classify
from satalign.analysis import shortest
from satalign.analysis.synthesis import random_sound_net
from satalign.checker import Checker
from satalign.errors import CheckError, InputError, NotApplicableError
from satalign.model import AcceptingSystem, Move, Net, Transition, loop, tree_to_system
from tests.analysis import nets
from tests.analysis.definitions import behaviour, structure
from tests.examples import counter, first_example
from tests.strategies import RANDOM, costs_for

SYSTEMS = st.builds(lambda rng: rng.choice([nets.circuit, nets.circuit, nets.sound])(rng), RANDOM)


def assert_replaces(system, start, short, long):
    assert system.net.run(start, short) == system.net.run(start, long)
    assert Counter(short) <= Counter(long)


@given(SYSTEMS, RANDOM)
def test_the_lemmas_and_the_theorem(system, rng):
    net, start, bound = system.net, system.initial, classify(system).bound
    long = nets.random_run(rng, system, rng.choice([10, 300]))
    # Any order that the sequence agrees with will do, not only that of the last occurrences.
    order = [(*rng.sample(c[:-1], len(c) - 1), c[-1]) for c in shortest.conflict_order(net, long)]
    ordered = shortest.ordered_permutation(net, start, long, order)
    assert_replaces(system, start, ordered, long)
    assert len(ordered) == len(long)
    assert shortest.is_ordered(ordered, order)

    marking = start
    for i, part in enumerate(shortest.biased_parts(net, ordered)):
        assert len(set(part)) <= len(net.transitions) - i
        rounds = shortest.biased_rounds(net, part)
        assert_replaces(system, marking, sum(rounds, ()), part)
        assert all(len(set(round)) == len(round) for round in rounds)
        assert all(set(earlier) >= set(later) for earlier, later in pairwise(rounds))
        short = shortest.shorten_biased(net, part)
        assert_replaces(system, marking, short, part)
        assert len(short) <= shortest.biased_bound(len(set(part)), bound)
        marking = net.run(marking, part)

    short = shortest.shorten_sequence(net, start, long)
    assert_replaces(system, start, short, long)
    assert len(short) <= shortest.sequence_bound(len(set(long)), bound)


@given(RANDOM, st.data())
def test_a_shortened_alignment_is_within_the_bound_and_no_dearer(rng, data):
    system = nets.circuit(rng)
    net, steps = system.net, nets.random_run(rng, system, 150)
    system = AcceptingSystem(net, system.initial, net.run(system.initial, steps))
    moves = [Move(net.transition(id).label if rng.random() < 0.02 else None, id) for id in steps]
    moves.insert(rng.randrange(len(moves)), Move("z", None))
    trace = [move.activity for move in moves if move.activity]
    checker = Checker(system, data.draw(costs_for(system)))
    short = shortest.shorten_alignment(system, moves)
    assert checker.cost(trace, short) <= checker.cost(trace, moves)
    bound = classify(system).bound
    assert len(short) <= shortest.alignment_bound(len(trace), len(net.transitions), bound)


def test_a_sound_workflow_net_loses_its_detours():
    steps = ["t1", "t2", "t3", "t4"] * 500 + ["t1", "t3", "t2"]
    moves = [*(Move(None, id) for id in steps), Move("b", "t5")]
    short = shortest.shorten_alignment(first_example(), moves)
    assert [move.transition for move in short] == ["t1", "t2", "t3", "t5"]


def test_a_later_biased_part_can_have_more_transitions_than_an_earlier_one():
    """The printed proof claims otherwise, though it does not need to."""
    arcs = {"stay": "pp", "go": "pq", "back": "qp"}
    net = Net(Transition(id, None, *sides) for id, sides in arcs.items())
    sequence = ("stay", "go", "back")
    assert shortest.is_ordered(sequence, shortest.conflict_order(net, sequence))
    assert shortest.biased_parts(net, sequence) == [("stay",), ("go", "back")]


def test_other_models_are_refused_by_the_property_that_fails():
    def system(*arcs, initial="i"):
        net = Net(Transition(f"t{n}", None, list(a), list(b)) for n, (a, b) in enumerate(arcs))
        return AcceptingSystem(net, list(initial), "o")

    refused = {
        "free-choice": counter(2),
        "sound": system(("i", "p"), ("i", "q"), ("pq", "o")),
        "bounded": system(("i", "io"), ("o", "")),
        "live": system(("i", "o"), initial="ii"),
    }
    for name, model in refused.items():
        with pytest.raises(NotApplicableError, match=f"this is not {name}:"):
            shortest.shorten_alignment(model, [])


def test_bad_sequences_and_orders_are_refused():
    system = tree_to_system(loop("a", "b"))
    net, sequence = system.net, ["enter1", "t1", "t2", "t1", "exit1"]
    order = shortest.conflict_order(net, sequence)
    backwards = tuple(cluster[::-1] for cluster in order)
    assert not shortest.is_ordered(sequence, backwards)
    with pytest.raises(InputError, match="does not agree"):
        shortest.ordered_permutation(net, "source", sequence, backwards)
    with pytest.raises(InputError, match="each cluster"):
        shortest.ordered_permutation(net, "source", sequence, order[1:])
    with pytest.raises(InputError, match="not biased"):
        shortest.shorten_biased(net, sequence)
    with pytest.raises(CheckError, match="no ordered permutation"):
        shortest.shorten_sequence(net, "sink", sequence)
    with pytest.raises(CheckError, match="not enabled"):
        shortest.shorten_alignment(system, [Move(None, "t1")])


@given(st.integers(1, 14), st.integers(0, 2**32))
def test_random_nets_are_safe_and_sound_free_choice_workflow_nets(size, seed):
    system = random_sound_net(size, seed=seed)
    found = structure(system.net) | behaviour(system, limit=5000)
    assert all(found[n] for n in ("workflow_net", "free_choice", "safe", "sound", "unique_labels"))
    assert len(system.net.transitions) == size
    assert system == random_sound_net(size, seed=seed)


def test_random_nets_go_beyond_process_trees():
    rows = [classify(random_sound_net(20, seed=seed)).complexity["reach"] for seed in range(5)]
    assert not any("tree" in row.model_class for found in rows for row in found)
