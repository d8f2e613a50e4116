"""The benchmark runs and reports. Its figures are not judged here."""

import runpy
import shutil
import sys
from pathlib import Path

import pytest

import satalign as sa

ROOT = Path(__file__).resolve().parents[1]
SCRIPT = ROOT / "scripts" / "benchmark.py"


@pytest.fixture(autouse=True)
def _beside_the_script(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPT.parent)


def test_the_logs_part_prints_its_table_and_targets(tmp_path, monkeypatch, capsys):
    pytest.importorskip("r4pm", reason="the peers extra is not installed")
    shutil.copytree(ROOT / "instances" / "examples", tmp_path / "pairs" / "example")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["benchmark", "pairs", "--part", "logs", "--peer", "r4pm"])
    runpy.run_path(str(SCRIPT), run_name="__main__")
    printed = capsys.readouterr().out
    assert "| example " in printed
    assert "geometric mean" in printed


def test_a_shuffle_without_moved_events_fits():
    shuffle = runpy.run_path(str(SCRIPT))["shuffles"].shuffle
    fitting, disturbed = shuffle(3, 4, 26, 0, seed=1), shuffle(3, 4, 26, 3, seed=1)
    assert sa.align(fitting.system, fitting.traces[0]).cost == 0
    assert 0 < sa.align(disturbed.system, disturbed.traces[0]).cost <= 6
