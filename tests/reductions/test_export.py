"""A benchmark set is what its manifest says."""

import gzip
import hashlib
import json
import lzma

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import satalign as sa
from reductions import generate
from reductions.cli import build_app
from satalign.cli import shell


def export(*arguments):
    with pytest.raises(SystemExit) as end:
        shell.run(build_app(), ["export", *map(str, arguments)])
    return end.value.code


@pytest.mark.parametrize(("packing", "unpack"), [("gz", gzip.decompress), ("xz", lzma.decompress)])
def test_each_file_has_its_checksum_and_its_answer(packing, unpack, tmp_path):
    folder, asked = tmp_path / "set", ("--sizes", "2,4", "--seeds", "1-2", "--compress", packing)
    assert export("equation-shuffle", "parity-decoding", *asked, "--out", folder) == 0
    files = json.loads((folder / "manifest.json").read_text())["files"]
    assert len(files) == len(list(folder.glob(f"*.cnf.{packing}"))) == 16
    for entry in files:
        packed = (folder / entry["file"]).read_bytes()
        assert (hashlib.sha256(packed).hexdigest(), len(packed)) == (
            entry["sha256"],
            entry["bytes"],
        )
        with Solver("minisat22", CNF(from_string=unpack(packed).decode()).clauses) as solver:
            assert solver.solve() is entry["answer"]
            model = solver.get_model()
        if model:
            (answer := tmp_path / "answer").write_text(
                f"s SATISFIABLE\nv {' '.join(map(str, model))} 0\n"
            )
            instance = generate(entry["family"], entry["size"], True, entry["seed"])
            assert sa.decode(instance, folder / entry["file"], answer) is not None
    assert export("equation-shuffle", *asked, "--out", folder) == 2


def test_what_cannot_be_exported_is_listed_with_the_reason(tmp_path, capsys):
    asked = "--sizes", "14,0", "--answer", "no", "--format", "cnf,lp"
    assert export("tm-counter", "pigeonhole", *asked, "--out", tmp_path) == 0
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert [(f["family"], f["format"]) for f in manifest["files"]] == [
        ("pigeonhole", "cnf"),
        ("pigeonhole", "lp"),
    ]
    reasons = {(s["family"], s["size"]): s["reason"] for s in manifest["skipped"]}
    assert "bound" in reasons["tm-counter", 14]
    assert "sizes 1 to" in reasons["pigeonhole", 0]
    assert "skipped tm-counter 14 no" in capsys.readouterr().err


@pytest.mark.parametrize(
    "bad", [("--sizes", "3-1"), ("--seeds", "x"), ("--format", "opb"), ("--compress", "zip")]
)
def test_bad_options_write_nothing(bad, tmp_path):
    assert export("pigeonhole", "--out", tmp_path / "set", *bad) == 2
    assert not (tmp_path / "set").exists()
