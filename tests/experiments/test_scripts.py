import runpy
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from satalign.experiments import read_results

SCRIPTS = Path(__file__).parents[2] / "scripts"


@pytest.mark.parametrize(
    "name", ["closing_table", "sequence_lengths", "hard_shuffles", "incremental_gain"]
)
def test_the_quick_mode_gives_a_table_and_a_figure(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(SCRIPTS)
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(str(SCRIPTS / f"{name}.py"), run_name="__main__")
    table = capsys.readouterr().out.splitlines()
    assert len(table) >= 4
    assert all(line.startswith("| ") for line in table)
    figure = ElementTree.parse(tmp_path / "results" / f"{name}-quick.svg")
    assert figure.find(".//{*}polyline").get("points")
    results = read_results(tmp_path / "results" / f"{name}-quick.jsonl")
    # A busy machine may make a run time out, but nothing else may go amiss.
    assert all(record.solved or record.status == "timeout" for record in results)
