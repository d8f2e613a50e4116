"""A wrong answer, or one of another version, must not pass for a result like any other."""

import shlex

import pytest

from satalign.errors import InputWarning
from satalign.experiments import Plot, Results, Series, growth, run, scatter, write_report
from satalign.experiments.reports.plots import layout
from satalign.experiments.reports.svg import svg
from satalign.formats import write_instance
from tests.experiments.fakes import Fake, instance, task
from tests.experiments.reports.test_report import exit_status, record

BOAST = """
from tests.experiments.fakes import Fake

class Boast(Fake):
    def __init__(self):
        super().__init__("boast")
"""
RESULTS = Results(
    [
        record("a", "faulty", 1.0),
        record("bb", "faulty", 0.1, "wrong"),
        record("a", "slow", 2.0),
        record("bb", "slow", 10.0, "timeout"),
    ]
)


def test_bench_shows_both_alignments_and_a_replay(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(BOAST)
    write_instance(instance(optimal_cost=2), tmp_path / "suite" / "ba")
    assert exit_status("bench", "suite", "--engines", "mine.py:Boast", "--out", "out.jsonl") == 1
    shown = capsys.readouterr().out
    assert "claims that no alignment costs less than 4, but one of cost 2 is known" in shown
    assert "Its alignment" in shown
    assert "An optimal alignment, of cost 2" in shown
    replay = shlex.split(shown.partition("replay")[2].splitlines()[0])
    assert replay[:3] == ["satalign", "bench", "suite/ba"]
    assert exit_status(*replay[1:]) == 1


def test_a_wrong_answer_has_a_mark_of_its_own():
    marks = [[point.wrong for point in series.points] for series in growth(RESULTS, "f").series]
    assert marks == [[False, True], [False, False]]
    assert [p.wrong for p in scatter(RESULTS, "slow", "faulty").series[0].points] == [False, True]
    drawing = svg([growth(RESULTS, "f")])
    assert all(f">{name}<" in drawing for name in ("wrong answer", "unsolved", "time limit"))
    assert "wrong answer" not in svg([growth(RESULTS.where(engine="slow"), "f")])


@pytest.mark.parametrize("values", [(1e-5, 60), (1e-9, 1), (10, 1e8), (1e4, 5e5)])
def test_an_axis_has_one_style_of_tick(values):
    series = [Series("s", [(1, value) for value in values])]
    _, axis, _ = layout(Plot(title="", x="", y="", series=series, log_y=True))
    assert len({"e" in text for _, text in axis.ticks}) == 1
    assert all(float(text.replace(",", "")) == pytest.approx(at) for at, text in axis.ticks)


@pytest.mark.parametrize("titles", [True, False])
def test_figures_may_go_without_titles(titles, tmp_path):
    write_report(RESULTS, tmp_path / "page.html", export=tmp_path, figure_titles=titles)
    assert ("solved within a time" in (tmp_path / "cactus.svg").read_text()) == titles


def test_runs_of_another_version_are_flagged(tmp_path, recwarn):
    release, out = tmp_path / "release", tmp_path / "out.jsonl"

    class Versioned(Fake):
        def version(self):
            return release.read_text()

    release.write_text("1")
    for _ in range(2):
        run(task(), Versioned(), out=out)
    assert not [w for w in recwarn if w.category is InputWarning]
    release.write_text("2")
    with pytest.warns(InputWarning, match="runs of lazy 1, which is now 2"):
        run(task(), Versioned(), out=out)
