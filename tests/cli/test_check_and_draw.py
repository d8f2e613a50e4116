import json
import shutil
from pathlib import Path

import pytest

from satalign.formats import write_instance
from satalign.model import Align, Instance, trace_system
from satalign.views.drawing import COLOURS

BEST = [{"activity": "a", "transition": "t1"}, {"activity": "x", "transition": None}]
DEAR = [["a", None], ["x", None], [None, "t1"]]


@pytest.fixture
def check(satalign):
    write_instance(Instance(Align(trace_system("a"), "ax", 1), True, 1), "folder")

    def run(document, *extra):
        Path("claim.json").write_text(json.dumps(document))
        return satalign("check", "folder", "claim.json", *extra)

    return run


def test_our_own_output_passes(satalign):
    Path("out.json").write_text(satalign("align", "model.pnml", "log.xes", "--json").out)
    assert satalign("check", "model.pnml", "log.xes", "out.json") == (
        0,
        "valid: 3 alignments\n",
        "",
    )


def test_a_missing_variant_fails(satalign):
    document = satalign("align", "model.pnml", "log.xes", "--json").json
    del document["variants"][1]
    Path("out.json").write_text(json.dumps(document))
    ran = satalign("check", "model.pnml", "log.xes", "out.json", "--json")
    assert (ran.status, [v["valid"] for v in ran.json["variants"]]) == (1, [True, True, False])


def test_bare_moves_pass(check):
    assert check(BEST) == (0, "valid: cost 1, within 1\n", "")
    assert check(DEAR, "--within", "3").status == 0


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        (DEAR, "above the threshold 1"),
        (BEST[:1], "do not spell the trace"),
        (DEAR[:2], "final marking"),
        ([*BEST, [None, "t1"]], "not enabled"),
        ([["a", "t7"]], "no transition"),
        ({"moves": BEST, "cost": 0}, "claims cost 0"),
        ({"moves": BEST, "lower_bound": 2}, "lower bound"),
        ({"moves": BEST, "cases": 2}, "2 cases"),
        ({"moves": BEST[:1], "trace": ["a"]}, "not in the log"),
        ({"moves": None}, "no moves"),
        ({"variants": []}, "no alignment"),
    ],
)
def test_a_fault_fails_the_check(check, document, fault):
    ran = check(document)
    assert ran.status == 1
    assert fault in ran.out


def test_a_false_claim_of_optimality_fails(check):
    assert "optimal cost is 1" in check({"moves": DEAR, "status": "optimal"}, "--within=3").out


def test_an_alignment_refutes_a_wrong_instance(satalign):
    write_instance(Instance(Align(trace_system("a"), "ax", 1), False), "wrong")
    Path("claim.json").write_text(json.dumps(BEST))
    assert "folder records is wrong" in satalign("check", "wrong", "claim.json").out


@pytest.mark.parametrize(
    "document",
    [None, 3, {}, [1], [{}], [["a"]], [["a", 1]], {"variants": 1}, {"moves": [], "trace": "ax"}],
)
def test_a_malformed_alignment_is_bad_input(check, document):
    ran = check(document)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "claim.json" in ran.err


def test_draw_colours_only_an_alignment(satalign):
    assert COLOURS["sync"] not in satalign("draw", "model.pnml").out
    dot = satalign("draw", "->('a', 'b')", "--trace", "a").out
    first, second = (line for line in dot.splitlines() if "shape=box" in line)
    assert COLOURS["sync"] in first
    assert COLOURS["model"] in second


def test_draw_takes_a_given_alignment(satalign, check):
    check(DEAR)
    assert "cost 3" in satalign("draw", "folder", "--alignment", "claim.json").out
    assert "cost 1" in satalign("draw", "folder").out
    assert "cost" not in satalign("draw", "folder", "--net-only").out


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_draw_writes_svg(satalign):
    assert satalign("draw", "model.pnml", "log.xes", "--out", "net.svg").status == 0
    assert "<svg" in Path("net.svg").read_text(encoding="utf-8")


def test_svg_without_graphviz_is_refused(satalign, monkeypatch):
    monkeypatch.setenv("PATH", "")
    ran = satalign("draw", "model.pnml", "--out", "net.svg")
    assert (ran.status, "Graphviz" in ran.err, Path("net.svg").exists()) == (2, True, False)
