"""A user's own problem, reduction and family, from the command line alone; and planted faults."""

import json
import shlex
from pathlib import Path

import pytest

from reductions import FAMILIES, verify, verify_family
from reductions.cli import build_app
from reductions.problems.cnf import Formula
from reductions.problems.shuffle import WordShuffle
from reductions.rules.reach_to_mincostreach import ReachToMinCostReach
from reductions.rules.sat_to_reach import SatToReach
from reductions.rules.shuffle_to_distinct import ShuffleToDistinct
from reductions.rules.shuffle_to_live_t_system import ShuffleToLiveTSystem
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem
from reductions.rules.tools import with_reset
from satalign import AcceptingSystem, MinCostReach
from satalign.cli import main, shell

FILE = Path(__file__).with_name("own") / "vertex_cover.py"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        name, *arguments = shlex.split(line)
        with pytest.raises(SystemExit) as end:
            shell.run(build_app() if name == "reductions" else main.build_app(), arguments)
        return end.value.code, "".join(capsys.readouterr())

    return run


def test_they_are_verified_applied_generated_and_benchmarked(command):
    assert command(f"reductions verify {FILE}:CoverToAlign {FILE}:CLIQUES --cases 20")[0] == 0
    Path("graph.json").write_text('{"edges": [[0, 1], [1, 2]], "most": 1}')
    chain = f"{FILE}:cover-to-align+align-to-mincostreach"
    assert "at most 1: yes" in command(f"reductions apply {chain} graph.json --out suite/a")[1]
    assert command(f"reductions generate {FILE}:CLIQUES --size 4 --answer no --out suite/b")[0] == 0
    status, said = command("satalign bench suite --family cliques --answer no --out runs.jsonl")
    assert (status, "1 runs" in said, "optimal, cost 3" in said) == (0, True, True)


def test_their_faults_are_shrunk_and_replay(command):
    status, said = command(f"reductions verify {FILE}:ForgetsAnEdge --cases 40 --json")
    found = {c["check"]: c for c in json.loads(said)["reductions"][0]["counterexamples"]}
    assert (status, len(found["answer"]["source"]["edges"])) == (1, 3)
    assert command(found["answer"]["replay"])[0] == 1
    status, said = command(f"reductions verify {FILE}:TOO_GENEROUS")
    assert (status, "planted as a no, but is a yes" in said) == (1, True)
    assert command(f"reductions verify {FILE}:Nothing")[0] == 2


@pytest.mark.parametrize("name", ["known-optimum", "market-split", "random-shuffle"])
def test_our_families_pass(name):
    assert verify_family(FAMILIES[name], steps=10_000).status == "passed"


class KeepsThreeLiterals(SatToReach):
    def target(self):
        return SatToReach(Formula(clause[:3] for clause in self.source.clauses)).target()


class StaleLabel(ShuffleToLiveTSystem):
    @property
    def system(self):
        return with_reset(ShuffleToTSystem(self.source).system, "reset")


class StaleEnds(ShuffleToDistinct):
    def target(self):
        ends = [f"end{n}" for n in range(len(self.source.parts))]
        parts = [[*part, end] for part, end in zip(self.source.parts, ends, strict=True)]
        return WordShuffle([*self.source.word, *ends], parts)


class NotDistinct(ShuffleToDistinct):
    def target(self):
        parts = self.source.parts
        return WordShuffle([*self.source.word, *["end"] * len(parts)], [[*p, "end"] for p in parts])


class CapsTokens(ReachToMinCostReach):
    def target(self):
        system = self.source.system
        capped = {place: min(count, 100) for place, count in system.initial.items()}
        return MinCostReach(AcceptingSystem(system.net, capped, system.final), {})


@pytest.mark.parametrize(
    "rule", [KeepsThreeLiterals, StaleLabel, StaleEnds, NotDistinct, CapsTokens]
)
def test_a_fault_that_tame_sources_miss(rule):
    assert verify(rule).status == "failed"
