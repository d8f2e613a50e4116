"""The verifier passes what is right, and catches each kind of planted fault."""

from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest

from reductions import REDUCTIONS, Search, compose, find, verify
from reductions.problems.shuffle import WordShuffle
from reductions.rules.align_to_mincostreach import AlignToMinCostReach
from reductions.rules.member_to_align import EasySoundMemberToAlign, MemberToAlign
from reductions.rules.mincostreach_to_align import MinCostReachToAlign
from reductions.rules.sat_to_reach import SatToReach
from reductions.rules.shuffle_to_identical import ShuffleToIdentical
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem
from reductions.rules.tools import extended
from satalign.deadline import ExhaustedError
from satalign.errors import InputError, NotApplicableError
from satalign.model import AcceptingSystem, Align, Marking, MinCostReach, Net, Reach, Transition


def draws(rule, count):
    """Random sources that are quick to decide, without the cost of all tiny ones."""
    rng, problem = Random(1), rule.takes
    while count:
        source = problem.random(rng)
        with suppress(ExhaustedError, NotApplicableError):
            problem.admit(source)
            problem.solve(source, Search(500))
            count -= 1
            yield source


def failed(report):
    return {finding.check for finding in report.counterexamples}


CHAINS = [
    "shuffle-to-identical+identical-shuffle-to-live-s-system",
    "shuffle-to-tree+tree-to-workflow-net+short-circuit+easy-sound-member-to-align",
    "reach-to-mincostreach+mincostreach-to-align+align-to-mincostreach",
    "acyclic-align-to-marking-equation+marking-equation-to-mincostreach",
    "member-to-align+to-free-choice",
]


@pytest.mark.parametrize("name", [*REDUCTIONS, *CHAINS])
def test_reduction_passes_on_both_answers(name):
    rule = find(name)
    report = verify(rule, sources=draws(rule, 30))
    assert report.status == "passed", report
    assert report.yes
    assert report.no


def test_random_sources_follow_the_tiny_ones_half_of_each_answer():
    tiny, more = (verify("shuffle-to-tree", cases=cases) for cases in (0, 60))
    assert tiny.yes + tiny.no == tiny.tiny == more.tiny
    assert (more.yes - tiny.yes, more.no - tiny.no) == (30, 30)


def without_arc(system, id, place):
    steps = [
        Transition(t.id, t.label, t.preset - Marking(place), t.postset)
        if t.id == id and place in t.preset
        else t
        for t in system.net.transitions
    ]
    return AcceptingSystem(Net(steps, system.net.places), system.initial, system.final)


class DroppedArc(SatToReach):
    keeps = promises = ()

    def target(self):
        return Reach(without_arc(super().target().system, "use1.1", "in1.1"))


class MissingGadget(MemberToAlign):
    target, forward = EasySoundMemberToAlign.target, EasySoundMemberToAlign.forward


class ThresholdTooHigh(MinCostReachToAlign):
    def target(self):
        right = super().target()
        return Align(right.system, right.trace, right.threshold + 1, right.costs)


class ThresholdTooLow(AlignToMinCostReach):
    def target(self):
        right = super().target()
        return MinCostReach(right.system, right.costs, max(0, right.threshold - 1))


class ForwardForgetsTheEnd(ShuffleToTSystem):
    def forward(self, witness):
        return super().forward(witness)[:-1]


class BackwardOnlyUndoesForward(ShuffleToIdentical):
    def backward(self, witness):
        start = sum(map(len, self._pads[1]))
        return witness[start : start + len(self.source.word)]


class BoundTooSmall(ShuffleToTSystem):
    def size_bound(self):
        return super().size_bound() - 1


class FalsePromise(ShuffleToTSystem):
    promises = ("s_system",)


class FalseOptimum(ShuffleToTSystem):
    def optimal_cost(self, answer):
        return 0 if answer else 2


class Crash(ShuffleToTSystem):
    def target(self):
        self.source.word[0]
        return super().target()


class BoundGrows(MemberToAlign):
    keeps = ()

    def target(self):
        right = super().target()
        heap = Transition("heap", "heap", self._frame.source, {"heaped": 50})
        return Align(extended(right.system, [heap]), right.trace)

    def size_bound(self):
        return super().size_bound() + 4


@pytest.mark.parametrize(
    ("rule", "check"),
    [
        (DroppedArc, "answer"),
        (MissingGadget, "class easy_sound"),
        (ThresholdTooHigh, "answer"),
        (ThresholdTooLow, "answer"),
        (ForwardForgetsTheEnd, "forward"),
        (BackwardOnlyUndoesForward, "backward"),
        (BoundTooSmall, "size"),
        (FalsePromise, "class s_system"),
        (FalseOptimum, "cost"),
        (Crash, "build"),
        (BoundGrows, "claims"),
    ],
)
def test_planted_fault_is_caught(rule, check):
    report = verify(rule, sources=draws(rule, 40))
    assert report.status == "failed"
    assert check in failed(report)


def test_counterexample_is_shrunk_and_its_file_replays(tmp_path):
    big = WordShuffle("abcabc", ["abc", "ab", "c"])
    (finding,) = verify(FalsePromise, sources=[big]).counterexamples
    assert finding.source == WordShuffle("", ["", ""])
    again = FalsePromise.takes.read(finding.save(tmp_path))
    assert verify(FalsePromise, sources=[again]).counterexamples == (finding,)


def test_undecided_is_not_a_pass():
    class Unknown(ShuffleToIdentical):
        promises = ("no such class",)

    source = WordShuffle("ab", ["a", "b"])
    assert verify(Unknown, sources=[source]).status == "undecided"
    report = verify(ShuffleToTSystem, sources=[source], steps=8)
    assert (report.status, report.undecided[0].check) == ("undecided", "answer")
    assert replace(report, yes=0, undecided=()).status == "undecided"


def test_chains_must_fit():
    with pytest.raises(InputError, match="gives Align, but sat-to-reach takes CNF-SAT"):
        compose(ShuffleToTSystem, SatToReach)
    chain = find("shuffle-to-tree+tree-to-workflow-net+easy-sound-member-to-align")
    assert {"t_system", "acyclic", "sound"} <= set(chain.promises)
    with pytest.raises(NotApplicableError, match="identical_parts"):
        verify("identical-shuffle-to-s-system", sources=[WordShuffle("ab", ["a", "b"])])
