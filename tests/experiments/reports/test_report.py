import csv
import json
import sys
from html.parser import HTMLParser
from unittest import mock
from xml.etree import ElementTree

import pytest

from satalign.cli.main import main
from satalign.errors import InputError
from satalign.experiments import (
    Plot,
    Record,
    Results,
    Series,
    Table,
    cactus,
    growth,
    save_figure,
    scatter,
    write_report,
)
from satalign.experiments.reports.plots import layout
from satalign.formats import write_instance
from tests.experiments.fakes import instance

NASTY = '=1+1 <script>"x"</script> $\\frac$ 5% _&\n日本'


def record(instance, engine, seconds, status="optimal", **more):
    facts = {"family": "f", "size": len(instance), "timeout": 10.0} | more
    return Record(instance=instance, engine=engine, status=status, seconds=seconds, **facts)


RESULTS = Results(
    [
        *(record("a", "sat", seconds, repetition=n) for n, seconds in enumerate((9.0, 3.0, 2.0))),
        record("bb", "sat", 1.0),
        record("a", "search", 0.5),
        record("bb", "search", 0.1, "memout"),
    ]
)


def exit_status(*arguments):
    with (
        mock.patch("sys.argv", ["satalign", *map(str, arguments)]),
        pytest.raises(SystemExit) as end,
    ):
        main()
    return end.value.code


def heights(plot):
    return [[(p.x, p.y, p.open) for p in series.points] for series in plot.series]


def test_the_summary_has_medians_and_par2():
    table = RESULTS.summary()
    assert table.header == ("engine", "instances", "solved", "PAR-2 (s)", "memout", "wrong")
    assert table.rows == (("sat", 2, 2, (3 + 1) / 2, 0, 0), ("search", 2, 1, 20.5 / 2, 1, 0))


def test_plots_put_unsolved_runs_at_the_limit():
    assert heights(cactus(RESULTS)) == [[(1, 1, False), (2, 3, False)], [(1, 0.5, False)]]
    assert heights(growth(RESULTS, "f"))[1] == [(1, 0.5, False), (2, 10, True)]
    assert heights(scatter(RESULTS, "sat", "search")) == [[(3, 0.5, False), (1, 10, True)]]


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("values", [[], [0], [3, 3], [0, 1e-6], [0.3, 0.7], [1, 1e12]])
def test_every_point_lies_on_its_axis(values, log):
    plot = Plot(title="", x="", y="", series=[Series("s", [(v, v) for v in values])], log_y=log)
    _, axis, _ = layout(plot)
    assert 1 <= len(axis.ticks) <= 9
    assert all(0 <= axis.share(value) <= 1 for value in (*values, *dict(axis.ticks)))


def test_names_stay_text_everywhere(tmp_path):
    results = Results(
        record(NASTY, engine, 1.0, status, family=NASTY, message=NASTY, versions={NASTY: NASTY})
        for engine, status in ((NASTY, "optimal"), ("e", "crash"), ("f", "wrong"))
    )
    write_report(results, tmp_path / "page.html", title=NASTY, export=tmp_path)
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.extend([tag, *dict(attributes)])
    parser.feed((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert "svg" in found
    assert not {"script", "src", "link"} & set(found)
    drawings = [ElementTree.parse(path).getroot() for path in tmp_path.glob("*.svg")]
    assert len(drawings) == 5
    assert all(
        "<script>" in "".join(drawing.itertext())
        for drawing in drawings
        if "e against f" not in drawing.get("aria-label")
    )
    for path in tmp_path.glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert "'" + NASTY in cells
        assert NASTY not in cells
    assert r"\$\textbackslash{}frac\$ 5\% \_\&" in (tmp_path / "times.tex").read_text("utf-8")
    assert len(Table([NASTY], [["a|b"]]).markdown().splitlines()) == 3


def test_pdf_takes_no_name_for_mathematics(tmp_path):
    pytest.importorskip("vl_convert")
    plot = Plot(title=NASTY, x=NASTY, y="y", series=[Series(NASTY, [(1, 2)])], log_y=True, limit=3)
    save_figure([plot, scatter(RESULTS, "sat", "search")], tmp_path / "figure.pdf")
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")


def test_only_pdf_needs_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    with pytest.raises(InputError, match="plots extra"):
        write_report(RESULTS, tmp_path / "page.html", export=tmp_path, figure_format="pdf")
    assert not list(tmp_path.iterdir())
    write_report(RESULTS, tmp_path / "page.html", export=tmp_path)
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_wrong_answer_fails_both_commands_every_time(out, tmp_path, capsys):
    write_instance(instance(optimal_cost=3), tmp_path / "suite" / "one")
    bench = ["bench", tmp_path / "suite", "--engines", "search", "--timeout", 30, "--out", out]
    for command in (bench, bench, ["report", out, "--out", tmp_path / "page.html"]):
        assert exit_status(*command) == 1
        assert "WRONG: search on one" in capsys.readouterr().err
    assert json.loads(out.read_text())["status"] == "wrong"
    assert "WRONG" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_report_needs_only_the_five_fields_and_spares_the_store(out, tmp_path):
    page = tmp_path / "page.html"
    assert exit_status("report", out, "--out", page) == 2
    out.touch()
    assert exit_status("report", out, "--out", page) == 2
    out.write_text('{"instance":"i","engine":"e","status":"timeout","cost":null,"seconds":0}\n')
    assert exit_status("report", out, "--out", out) == 2
    assert exit_status("report", out, "--out", page) == 0
