import re
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from satalign.aligner import align
from satalign.batch import align_log
from satalign.model import AcceptingSystem, Net, Transition, loop, sequence, trace_system
from satalign.views import drawing, escape, notebook, rows, text

AWKWARD = [
    *('say"hi"', "<script>x</script>", "two\nlines", "=1+1", "[bold]", "\x1b[2J", "a\u202eb"),
    *("日本語", "שלום", "&amp;", r"\N\G", "end\\", "]]>", "\x00"),
]
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


@pytest.fixture(scope="module")
def awkward():
    steps = [
        Transition(f"{x}!", x, f"{i}{x}", f"{i + 1}{y}")
        for i, (x, y) in enumerate(zip(AWKWARD, [*AWKWARD[1:], ""], strict=True))
    ]
    system = AcceptingSystem(Net(steps), steps[0].preset, steps[-1].postset)
    return align(system, AWKWARD, engine="search")


def shown(html):
    parts, parser = [], HTMLParser()
    parser.handle_data = parts.append
    parser.feed(html)
    return parts


def test_the_terminal_gets_every_label_and_no_control_character(awkward):
    lines = list(text.variant(awkward, text.Page()))
    assert all(line.isprintable() for line in lines)
    assert all(escape.terminal(label) in "".join(lines) for label in AWKWARD)


def test_wide_characters_keep_the_columns_straight():
    lines = list(text.alignment(align(sequence("日本語", "b"), ["日本語", "b"]), text.Page()))
    assert lines[0].replace("日本語", "......").index("|") == lines[2].index("|")


def test_a_label_cannot_pass_for_a_silent_move_or_no_move():
    result = align(trace_system(["tau", ">>"]), ["tau", ">>"])
    assert [column.cells[1] for column in rows.columns(result)] == ["'tau'", "'>>'"]


@pytest.mark.parametrize("odd", [["x"], ["x", "a"] * 2000])
def test_a_long_trace_is_folded_around_its_deviations(odd):
    trace = ["a"] * 5000 + odd + ["a"] * 5000
    system = AcceptingSystem(Net([Transition("t", "a", "p", "p")]), "p", "p")
    result = align(system, trace, engine="search")
    lines = list(text.alignment(result, text.Page()))
    assert len(lines) < 100
    assert max(map(len, lines)) <= 100
    columns = rows.columns(result)
    folded = [int(re.sub(r"\D", "", c.cells[1])) if c.kind == "fold" else 1 for c in columns]
    assert sum(folded) == len(trace) == len(rows.columns(result, whole=True))
    assert "log" in {column.kind for column in columns}


def test_html_keeps_labels_as_text(awkward, monkeypatch):
    monkeypatch.setenv("PATH", "")
    aligned = align_log(awkward.system, [AWKWARD], engine="search")
    for value in (awkward, aligned, awkward.system, awkward.system.net):
        assert set(map(escape.terminal, AWKWARD)) <= set(shown(notebook.bundle(value)["text/html"]))
    assert shown(notebook.bundle(loop("<b>"))["text/html"]) == ["*('<b>', tau)"]


@needs_graphviz
def test_graphviz_keeps_labels_as_text(awkward):
    system = awkward.system
    for svg, times in (
        (drawing.to_svg(drawing.net_to_dot(system.net, system.initial, system.final, awkward)), 3),
        (notebook.bundle(system)["image/svg+xml"], 1),
        (notebook.bundle(sequence(*AWKWARD))["image/svg+xml"], 1),
    ):
        texts = [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]
        assert {x: texts.count(escape.terminal(x)) for x in AWKWARD} == dict.fromkeys(
            AWKWARD, times
        )


def test_latex_leaves_no_active_character():
    safe = escape.latex("\\input{x} $a^b$ 5% & #1 ~_\n")
    assert not set(re.sub(r"\\text\w+\{\}|\\[#$%&_{}]", "", safe)) & set("\\{}$^%&#~_\n")


@pytest.mark.parametrize("cell", ["=x", "+1", "-1", "@x", " =x", "\t1", "\r1", "＝x"])
def test_a_formula_cell_is_defused(cell):
    assert escape.csv_cell(cell) == "'" + cell
