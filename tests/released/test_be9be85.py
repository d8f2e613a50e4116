"""What release be9be85 offered and stored still works. The files beside this were written by it."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import satalign as sa
from reductions.families import generate
from satalign.experiments import read_results, run, write_report
from tests.released.surface import flags, parameters

ROOT, STORED = Path(__file__).parents[2], Path(__file__).with_name("be9be85")
SURFACE = json.loads((STORED / "surface.json").read_text())


def accepts(now, before):
    """Does every call that fitted the old parameters fit the new?"""
    old, new = ([p.strip("?") for p in ps if p[0] != "*"] for ps in (before, now))
    kept = all({p, f"{p}?", p.strip("*"), f"{p.strip('*')}?"} & set(now) for p in before)
    required = {p.strip("*") for p in now if p[-1] != "?"}
    return new[: len(old)] == old and kept and required <= {p.strip("*") for p in before}


def test_a_changed_signature_would_be_noticed():
    assert accepts(["a", "b?", "*c?", "*d?"], ["a", "b", "*c?"])
    for now in (["b", "a"], ["a"], ["a", "b"], ["a", "b?", "c"], ["a", "*b?"]):
        assert not accepts(now, ["a", "b?"])


def test_every_name_and_argument_is_still_there():
    broken = []
    for path, before in SURFACE["names"].items():
        module, _, name = path.partition(":")
        if not accepts(parameters(reduce(getattr, name.split("."), import_module(module))), before):
            broken.append(path)
    assert len(SURFACE["names"]) > 300
    assert broken == []


def test_every_flag_is_still_there():
    now = flags()
    assert [(c, f) for c, old in SURFACE["flags"].items() for f in old if f not in now[c]] == []


def test_a_moved_function_takes_what_it_took():
    from satalign.analysis.shortest import shorten_alignment

    assert shorten_alignment("'a'", [("a", "t1")]) == (sa.Move("a", "t1"),)


@pytest.mark.parametrize(
    ("family", "size", "answer"), [("known-optimum", 2, False), ("cheapest-tour", 3, True)]
)
def test_its_instance_folders_open_and_are_what_the_seed_gives(family, size, answer):
    stored, fresh = (
        sa.read_instance(STORED / "instances" / family),
        generate(family, size, answer, 1),
    )
    assert (stored.problem, stored.optimal_cost) == (fresh.problem, fresh.optimal_cost)
    assert sa.decide(stored.problem).answer is stored.answer is answer


def test_its_result_store_opens_whole_and_is_resumed(tmp_path):
    store = shutil.copy(STORED / "results.jsonl", tmp_path)
    lines = Path(store).read_text().splitlines()
    results = read_results(store)
    assert [json.loads(record.to_json()) for record in results] == list(map(json.loads, lines))
    write_report(results, tmp_path / "report.html")
    assert len(run(STORED / "instances", ["sat"], out=store).check()) == 2
    assert Path(store).read_text().splitlines()[: len(lines)] == lines


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    command = ["git", "archive", "-o", folder / "all.tar", "be9be85", "scripts", "instances"]
    if not shutil.which("git") or subprocess.run(command, cwd=ROOT).returncode:
        pytest.skip("the release is not in this checkout's history")
    with tarfile.open(folder / "all.tar") as archive:
        archive.extractall(folder, filter="data")
    return folder / "scripts"


@pytest.mark.parametrize(
    "call",
    [
        "benchmark.py --help",
        "build_instances.py --help",
        "closing_table.py",
        "hard_shuffles.py",
        "hardness.py --engine sat",
        "incremental_gain.py",
        "sequence_lengths.py",
    ],
)
def test_its_scripts_still_run(scripts, call, tmp_path):
    name, *arguments = call.split()
    command, environment = [sys.executable, scripts / name, *arguments], {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | environment, capture_output=True)
    assert (done.returncode, bool(done.stdout)) == (0, True), done.stderr
