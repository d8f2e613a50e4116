import json
import shlex
import sys
from pathlib import Path

import pytest

from satalign import InputError, read_instance
from satalign.cli import shell
from satalign.cli.main import build_app
from satalign.engines.registry import ENGINES
from satalign.experiments import Command, fuzz
from satalign.experiments.fuzzing.cases import KINDS
from tests.experiments.fuzzing.aligners import AStar
from tests.oracle import optimal_cost

PLANTED = [
    "inadmissible",
    "ignores-weights",
    "first-duplicate",
    "always-in-step",
    "covers",
    "marking-as-set",
    "silent-costs",
    "whole-costs",
]


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_is_found_and_shrunk(fault):
    report = fuzz(AStar(fault), cases=160)
    assert report.status == "failed"
    for failure in report.failures:
        problem = failure.instance.problem
        assert (failure.kind, len(problem.system.net.transitions) <= 8) == ("wrong", True)
        assert failure.instance.optimal_cost == optimal_cost(
            problem.system, problem.trace, problem.costs
        )


def test_the_right_one_passes_and_every_corner_is_met():
    report = fuzz(AStar(), cases=300)
    assert (report.status, report.outcomes) == ("passed", {"right": 300})
    assert set(report.kinds) == set(KINDS)
    assert len(report.corners) == 9


@pytest.mark.parametrize("engine", ENGINES)
def test_our_engines(engine):
    report = fuzz(engine, cases=32, seed=1, timeout=20)
    assert (report.status, report.outcomes["unproved"]) == ("passed", 0)


def test_an_outside_solver_is_asked_for_both_answers():
    refuses = Command("no", [sys.executable, "-c", "print('s UNSATISFIABLE')"])
    (failure,) = fuzz(refuses, cases=2, kinds=["s-system"]).failures
    assert "nothing costs less" in failure.message


def test_a_run_that_compares_nothing_does_not_pass():
    assert fuzz(AStar("declines"), cases=5).status == "undecided"


def test_a_crash_is_contained_and_shrunk():
    (failure,) = fuzz(AStar("segfault"), cases=3).failures
    assert (failure.kind, len(failure.instance.problem.trace)) == ("crash", 2)
    assert "signal 6" in failure.message


def test_a_hang_is_contained():
    small = fuzz(AStar("segfault"), cases=3).failures[0].instance
    hanging = type(small)(type(small.problem)(small.problem.system, ()))
    assert fuzz(AStar("hangs"), instance=hanging, timeout=0.1).failures[0].kind == "hang"


def test_narrowing_holds_while_shrinking():
    report = fuzz(AStar("ignores-weights"), cases=40, kinds=["tree"], standard_costs=True)
    assert (report.status, set(report.kinds)) == ("passed", {"tree"})
    assert not {"arc weights", "other costs"} & set(report.corners)
    with pytest.raises(InputError, match="kinds of case"):
        fuzz("search", kinds=["forest"])


def test_the_command_saves_a_failure_that_replays(tmp_path, capsys):
    def satalign(*arguments):
        with pytest.raises(SystemExit) as end:
            shell.run(build_app(), arguments)
        return end.value.code, capsys.readouterr().out

    engine = f"{Path(__file__).with_name('aligners.py')}:inadmissible"
    status, out = satalign("fuzz", engine, "--cases", "60", "--save-to", str(tmp_path), "--json")
    (failure,) = json.loads(out)["failures"]
    assert (status, Path(failure["drawing"]).is_file()) == (1, True)
    assert len(read_instance(failure["folder"]).problem.system.net.transitions) <= 4
    status, out = satalign(*shlex.split(failure["replay"])[1:])
    assert status == 1
    assert all(words in out for words in (failure["message"], "Its alignment", "An optimal"))
    assert satalign("fuzz", "search", "--replay", failure["folder"])[0] == 0
