import json

import pytest

from satalign.cli import main, shell
from satalign.formats import write_instance
from satalign.model import Align, Instance, trace_system
from tests.exports.test_formulas import solve_cnf


@pytest.fixture
def satalign(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, threshold in (("yes", 2), ("no", 1)):
        write_instance(Instance(Align(trace_system("ab"), "ba", threshold)), name)

    def run(line):
        with pytest.raises(SystemExit) as end:
            shell.run(main.build_app(), line.split())
        return end.value.code, *capsys.readouterr()

    return run


def test_encode_solve_decode_check(satalign, tmp_path):
    assert satalign("encode yes --format cnf --out f.cnf") == (0, "", "")
    (tmp_path / "answer").write_text(solve_cnf(tmp_path / "f.cnf"))
    assert satalign("decode yes f.cnf answer")[1].startswith("Valid alignment of cost 2, within")
    status, out, _ = satalign("decode yes f.cnf answer --json")
    assert (status, json.loads(out)["variants"][0]["cost"]) == (0, 2)
    (tmp_path / "moves.json").write_text(out)
    assert satalign("check yes moves.json")[0] == 0


def test_only_a_no_has_a_proof(satalign, tmp_path):
    assert satalign("encode yes --format cnf --out f.cnf --proof f.drat")[0] == 1
    assert not (tmp_path / "f.drat").exists()
    assert satalign("encode no --format cnf --out f.cnf --proof f.drat")[0] == 0
    assert "0" in (tmp_path / "f.drat").read_text().splitlines()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("encode yes --format mps --out f", "unknown format"),
        ("encode yes --format lp --out f --bound -1", "negative"),
        ("encode yes --format lp --out f --proof p", "--format cnf"),
        ("encode no --format cnf --out f --proof f", "different files"),
        ("encode yes --format cnf --out yes/model.pnml", "overwritten"),
        ("decode yes yes/log.xes yes/log.xes", "header"),
    ],
)
def test_bad_input(satalign, line, cause):
    status, out, err = satalign(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
