from random import Random

import networkx as nx
import pytest

from reductions.problem import Search
from reductions.problems.nets import ALIGN
from reductions.turing import Machine, Qbf, binary_counter, palindromes, qbf_evaluator
from reductions.turing.acceptance import ACCEPTANCE
from reductions.turing.to_workflow_net import MachineToWorkflowNet, PrintedMachineToWorkflowNet
from satalign.aligner import align
from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.statespace import StateSpace
from satalign.checker import check
from satalign.errors import LimitError


def is_safe_and_sound(system):
    space = StateSpace(IndexedSystem(system))
    assert space.explore(50_000)
    graph = nx.DiGraph(zip(space.sources, space.targets, strict=True))
    return (
        all(max(space.tokens(number)) == 1 for number in graph)
        and len(set(space.fired)) == len(system.net.transitions)
        and len(nx.ancestors(graph, space.final)) == len(space) - 1
        and (system.net.sources, system.net.sinks) == (("source",), ("sink",))
    )


def assert_reduces(machine):
    reduction = MachineToWorkflowNet(machine)
    target, run = reduction.target(), ACCEPTANCE.solve(machine, Search())
    assert is_safe_and_sound(target.system)
    assert ALIGN.size(target) <= reduction.size_bound()
    result = align(target.system, target.trace, engine="search")
    assert result.cost == reduction.optimal_cost(run is not None) == (run is None)
    if run is not None:
        assert reduction.backward(result.moves) == run
        assert check(target, reduction.forward(run)) == 0


AWKWARD = {
    "stays for ever": Machine([("q0", "_", "q0", "_", "S")], "", 0),
    "shuttles": Machine([("q0", "_", "q1", "_", "R"), ("q1", "_", "q0", "_", "L")], "", 2),
    "accepts off the left end": Machine([("q0", "_", "yes", "_", "L")], "", 1),
    "runs off the right end": Machine([("q0", "_", "q0", "1", "R")], "", 3),
    "loops only in auxiliary mode": Machine(
        [("q0", "1", "q1", "0", "S"), ("q1", "0", "yes", "0", "S"), ("q0", "0", "q0", "0", "S")],
        "1",
        0,
    ),
    "starts accepting": Machine([("yes", "1", "no", "1", "S")], "1", 1, start="yes"),
    "starts rejecting": Machine([("no", "1", "yes", "1", "S")], "1", 1, start="no"),
    "borrows our names": Machine(
        [("wipe-accept", "_0", "_1", "a.0", "R"), ("_1", "", "has-rejected", "<\0>", "L")],
        ["_0"],
        1,
        start="wipe-accept",
        accept="has-rejected",
        reject="aux",
        blank="",
    ),
    "counts": binary_counter(4, 2),
    "finds a palindrome": palindromes("abba"),
    "finds none": palindromes("abab"),
    "proves a formula": qbf_evaluator(Qbf("AE", ((1, -2), (-1, 2)))),
    "refutes a formula": qbf_evaluator(Qbf("EA", ((1, -2), (-1, 2)))),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_the_net_is_safe_sound_and_faithful_for_a_machine_that(name):
    assert_reduces(AWKWARD[name])


def test_random_machines():
    rng = Random(3)
    for _ in range(150):
        assert_reduces(ACCEPTANCE.random(rng))


def test_the_printed_net_is_unsound_exactly_with_space_0():
    for machine in list(ACCEPTANCE.tiny())[::3]:
        if ACCEPTANCE.classes(machine, ["halting"])["halting"]:
            system = PrintedMachineToWorkflowNet(machine).target().system
            assert is_safe_and_sound(system) == (machine.space > 0)


def test_the_machine_is_not_run_and_the_net_stays_small():
    net = MachineToWorkflowNet(binary_counter(100)).target().system.net
    assert len(net.transitions) < 5000


def test_a_huge_space_is_refused_before_anything_is_built():
    with pytest.raises(LimitError):
        MachineToWorkflowNet(Machine([], "", 10**15)).target()
