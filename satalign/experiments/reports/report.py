"""A page that shows an experiment, and its tables and figures as separate files."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import combinations
from pathlib import Path

from satalign.errors import InputError
from satalign.experiments.reports import figures
from satalign.experiments.reports.plots import Plot
from satalign.experiments.reports.svg import svg
from satalign.experiments.results.record import Record
from satalign.experiments.results.results import Results
from satalign.formats.files import write_whole
from satalign.model.costs import cost_to_json
from satalign.views.escape import html
from satalign.views.tables import Table, show

_MOST_PAIRS = 15  # beyond this, each engine is plotted only against the best
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; margin: 0 auto;
  max-width: 1140px; padding: 1rem 1.25rem 4rem }
h1 { font-size: 1.7rem; margin: 1rem 0 .2rem; overflow-wrap: anywhere }
h2 { font-size: 1.2rem; margin: 2.4rem 0 .3rem; border-bottom: 1px solid #ddd }
p { margin: .4rem 0 .8rem; color: #555; max-width: 52rem }
nav a { margin-right: 1.1rem; color: #0072b2; text-decoration: none; white-space: nowrap }
.verdict { padding: .6rem .9rem; border-left: 4px solid #009e73; background: #eef8f4; color: #222;
  max-width: none }
.verdict.wrong { border-color: #b00020; background: #fdecee; font-weight: bold }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .22rem .7rem; text-align: left; border-bottom: 1px solid #eee }
th { border-bottom: 1px solid #666; vertical-align: bottom }
tbody tr:hover { background: #f4f7fa }
.number { text-align: right; white-space: nowrap }
.best { font-weight: bold; color: #00694d }
.unsolved { color: #767676 }
td.wrong { color: #fff; background: #b00020; font-weight: bold }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); gap: 1rem }
.plots svg { width: 100%; height: auto }
.wide svg { width: 100%; max-width: 600px; height: auto }
@media print { nav { display: none } svg, tr { break-inside: avoid } }
"""


def write_report(
    results: Results,
    out: str | Path,
    *,
    title: str = "Experiment",
    export: str | Path | None = None,
    figure_format: str = "svg",
    figure_titles: bool = True,
) -> None:
    """Write one HTML page that needs no other file and runs no script.

    The folder `export` gets each table as CSV and LaTeX, and each plot as "svg" or "pdf".
    Leave out the `figure_titles` where a paper has captions.
    """
    if not results:
        raise InputError("there are no results to report")
    if figure_format not in ("svg", "pdf"):
        raise InputError(f"figures are svg or pdf, not {figure_format!r}")
    if export is not None and figure_format == "pdf":
        figures.require_pdf()
    write_whole(out, "\n".join(_page(results, title)))
    if export is not None:
        _export(results, Path(export), figure_format, figure_titles)


def _export(results: Results, folder: Path, suffix: str, titles: bool) -> None:
    def save(plot: Plot, name: str) -> None:
        figures.save_figure(
            plot if titles else replace(plot, title=""), folder / f"{name}.{suffix}"
        )

    tables = {
        "summary": results.summary(),
        "families": _families(results),
        "times": _times(results),
    }
    for name, table in tables.items():
        write_whole(folder / f"{name}.csv", table.csv())
        write_whole(folder / f"{name}.tex", table.latex())
    write_whole(folder / "runs.csv", _runs(results).csv())
    save(figures.cactus(results), "cactus")
    for kind, plots in (("growth", _growths(results)), ("scatter", _scatters(results))):
        for number, plot in enumerate(plots, 1):
            name = re.sub(r"[^A-Za-z0-9]+", "-", f"{kind} {number} {plot.title}")[:80].rstrip("-")
            save(plot, name)


def _page(results: Results, title: str) -> Iterator[str]:
    sections = [section for section in _sections(results) if section[2]]
    counts = (
        (len(results), "run"),
        (len(results.engines), "engine"),
        (len(results.instances), "instance"),
    )
    yield '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{html(title)}</title><style>{_STYLE}</style></head><body>"
    yield f"<h1>{html(title)}</h1>"
    yield "<p>{} of {} on {}.</p>".format(*(f"{n} {word}{'s' * (n != 1)}" for n, word in counts))
    yield _verdict(results)
    links = (f'<a href="#s{n}">{section[0]}</a>' for n, section in enumerate(sections))
    yield f"<nav>{' '.join(links)}</nav>"
    for number, (heading, text, body) in enumerate(sections):
        yield f'<h2 id="s{number}">{heading}</h2>\n<p>{text}</p>\n{body}'
    yield "</body></html>\n"


def _verdict(results: Results) -> str:
    if wrong := results.wrong:
        return f'<p class="verdict wrong">WRONG answers in {len(wrong)} of {len(results)} runs.</p>'
    found = [r for r in results if r.cost is not None]
    return (
        f'<p class="verdict">No wrong answer. Of the {len(found)} runs that found a cost, '
        f"{sum(r.replayed for r in found)} gave alignments that replay. No claim contradicts "
        "a known answer or another engine.</p>"
    )


def _sections(results: Results) -> Iterator[tuple[str, str, str]]:
    """Each heading, explanation and body. A section without a body is left out."""
    yield "Wrong answers", "These count as unsolved.", _messages(results, "wrong")
    yield (
        "Summary",
        "PAR-2 is the mean time per instance, where an unsolved one counts twice its time limit. "
        "Of repeated runs, the median counts.",
        _scrolling(results.summary()),
    )
    yield (
        "Cactus plot",
        "Each engine's solved instances, from its quickest to its slowest. Further right is "
        "better. A dashed line is the time limit. Rest the mouse on a point to see its instance.",
        f'<div class="wide">{svg([figures.cactus(results)])}</div>',
    )
    if any(record.family for record in results):
        yield "Families", "Instances solved, of those run.", _scrolling(_families(results))
    yield (
        "Time against size",
        "The median run at each size. An open mark is unsolved, and a cross is a wrong answer. "
        "Both are drawn at the time limit.",
        _grid(_growths(results)),
    )
    yield (
        "Engine against engine",
        "Above the diagonal, the engine named first is faster. At an open mark, at least one of "
        "the two failed, and at a cross one is wrong.",
        _grid(_scatters(results)),
    )
    yield "Instances", "Seconds, with the fastest engine in bold.", _marked_times(results)
    yield "Crashes", "What each run said last.", _messages(results, "crash")
    yield "Setup", "Times leave out imports and the reading of files.", _scrolling(_setup(results))


def _family_names(results: Results) -> list[str]:
    return sorted({record.family for record in results if record.family is not None})


def _growths(results: Results) -> list[Plot]:
    return _filled([figures.growth(results, family) for family in _family_names(results)])


def _scatters(results: Results) -> list[Plot]:
    ranked = sorted(results.engines, key=lambda engine: results.par2(engine) or 0)
    pairs = list(combinations(ranked, 2))
    pairs = pairs if len(pairs) <= _MOST_PAIRS else pairs[: len(ranked) - 1]
    return _filled([figures.scatter(results, *pair) for pair in pairs])


def _filled(plots: list[Plot]) -> list[Plot]:
    return [plot for plot in plots if any(series.points for series in plot.series)]


def _families(results: Results) -> Table:
    def solved(family: str, engine: str) -> str | None:
        runs = [r for r in medians[engine] if r.family == family and r.status != "inapplicable"]
        return f"{sum(run.solved for run in runs)} of {len(runs)}" if runs else None

    medians = {engine: results.medians(engine) for engine in results.engines}
    rows = ([f, *(solved(f, engine) for engine in medians)] for f in _family_names(results))
    return Table(["family", *medians], rows)


def _rows(results: Results) -> Iterator[tuple[list[object], list[Record | None]]]:
    """For each instance, in natural order: its name, size and optimum, and each engine's run."""
    for instance in sorted(results.instances, key=_natural):
        runs = [results.median(instance, engine) for engine in results.engines]
        some = next(filter(None, runs))
        optimum = next((run.cost for run in runs if run and run.status == "optimal"), None)
        yield [instance, some.transitions, some.events, optimum], runs


def _natural(name: str) -> list[tuple[int, str]]:
    return [(len(p) * (i % 2), p) for i, p in enumerate(re.split(r"([0-9]+)", name))]


def _time(run: Record | None) -> object:
    if run is None or run.solved:
        return run and run.seconds
    partly = run.variants > 1 and run.variants_solved
    return f"{run.status}, {run.variants_solved} of {run.variants}" if partly else run.status


def _times(results: Results) -> Table:
    rows = ([*facts, *map(_time, runs)] for facts, runs in _rows(results))
    return Table(["instance", "transitions", "events", "optimum", *results.engines], rows)


def _marked_times(results: Results) -> str:
    marks = {}
    for row, (facts, runs) in enumerate(_rows(results)):
        best = min((run.seconds for run in runs if run and run.solved), default=None)
        for column, run in enumerate(runs, len(facts)):
            if run and not run.solved:
                marks[row, column] = "wrong" if run.status == "wrong" else "unsolved"
            elif run and run.seconds == best and len(runs) > 1:
                marks[row, column] = "best"
    return f'<div class="scroll">{_times(results).html(marks)}</div>'


def _runs(results: Results) -> Table:
    def cell(value: object) -> object:
        return json.dumps(value, default=cost_to_json) if isinstance(value, dict | tuple) else value

    names = [f.name for f in fields(Record) if f.name not in ("costs", "lower_bounds")]
    return Table(names, ([cell(getattr(record, name)) for name in names] for record in results))


def _messages(results: Results, status: str) -> str:
    rows = [(r.instance, r.engine, r.message) for r in results if r.status == status]
    return _scrolling(Table(["instance", "engine", "what happened"], rows)) if rows else ""


def _setup(results: Results) -> Table:
    found: dict[str, dict[str, None]] = {}
    for r in results:
        facts = {
            "goal": r.goal,
            "time limit": r.timeout and f"{r.timeout:g} s",
            "memory limit": r.memory_limit_mb and f"{r.memory_limit_mb} MB",
            "hardware": ", ".join(f"{key}: {value}" for key, value in r.hardware.items()),
            "date": (r.started or "")[:10],
            **{f"engine {r.engine}" if k == "engine" else k: v for k, v in r.versions.items()},
        }
        for name, value in facts.items():
            if value:
                found.setdefault(name, {})[show(value)] = None
    return Table(["setting", "value"], ((name, "; ".join(v)) for name, v in found.items()))


def _scrolling(table: Table) -> str:
    return f'<div class="scroll">{table.html()}</div>'


def _grid(plots: list[Plot]) -> str:
    return f'<div class="plots">{"".join(svg([plot]) for plot in plots)}</div>' if plots else ""
