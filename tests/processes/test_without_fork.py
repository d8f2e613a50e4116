"""Where there is no fork, children are new interpreters. Linux is made to do the same here."""

import subprocess
import sys

import pytest

import satalign as sa
from reductions.families import generate
from satalign.processes import pool

UNGUARDED = """
import satalign as sa, satalign.processes.child
satalign.processes.child.FORKS = False
print("started")
aligned = sa.align_log(sa.sequence("a", "b"), [["a"], ["a", "b"], ["b", "a"]], jobs=2)
print([result.cost for result in aligned])
"""


@pytest.fixture
def no_fork(monkeypatch):
    monkeypatch.setattr("satalign.processes.child.FORKS", False)


def test_jobs_work_in_a_script_without_a_main_guard(tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("started\n[1, 0, 2]\n", "")


@pytest.mark.usefixtures("no_fork")
def test_a_proof_keeps_its_time_limit(tmp_path):
    files = tmp_path / "formula", tmp_path / "proof"
    assert sa.write_proof(generate("pigeonhole", 16, False, 1), *files, timeout=1.5) is None
    assert sa.write_proof(generate("pigeonhole", 2, False, 1), *files) is True


@pytest.mark.usefixtures("no_fork")
def test_highs_answers():
    assert sa.align(sa.sequence("a", "b"), "ba", engine="ilp").cost == 2


def test_workers_that_cannot_start_are_an_error_and_not_a_result():
    with pytest.raises(sa.InputError, match=r"died while starting \(exit status 3\)"):
        pool.run_tasks(lambda _: sys.exit(3), 4, 2, print, print)
