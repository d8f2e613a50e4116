"""The standard plots of an experiment, and plots as files."""

import io
import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from satalign.errors import InputError
from satalign.experiments.plots import Plot, Point, Series, layout
from satalign.experiments.record import Record
from satalign.experiments.results import Results, middle
from satalign.experiments.svg import svg
from satalign.experiments.tables import show
from satalign.formats.files import write_whole
from satalign.imports import load
from satalign.views import escape

_INSTANT = 1e-5  # a logarithmic axis has no place for 0 seconds


def cactus(results: Results) -> Plot:
    """How many instances each engine solves, if each may take so long."""
    series = []
    for engine in results.engines:
        solved = sorted(filter(lambda r: r.solved, results.medians(engine)), key=_height)
        points = [Point(n, _height(r), _note(r)) for n, r in enumerate(solved, 1)]
        series.append(Series(engine, points))
    return Plot(
        title="Instances solved within a time",
        x="instances solved",
        y="seconds for each",
        series=series,
        log_y=True,
        limit=_limit(results),
    )


def growth(results: Results, family: str) -> Plot:
    """Time against size: for each engine, the middle run over seeds, answers and repetitions."""
    series, sizes = [], []
    for engine in results.engines:
        by_size = defaultdict(list)
        for record in results:
            ran = record.engine == engine and record.status != "inapplicable"
            if ran and record.family == family and record.size is not None:
                by_size[record.size].append(record)
        tried = (n for n in sorted(by_size) if any(r.status != "skipped" for r in by_size[n]))
        runs = ((size, middle(by_size[size])) for size in tried)
        points = [Point(n, _height(r), _note(r), not r.solved) for n, r in runs]
        series.append(Series(engine, points))
        sizes += [point.x for point in points]
    return Plot(
        title=family,
        x="size",
        y="seconds",
        series=series,
        log_x=bool(sizes) and 0 < 30 * min(sizes) < max(sizes),
        log_y=True,
        limit=_limit(results),
    )


def scatter(results: Results, first: str, second: str) -> Plot:
    """One engine against another, on the instances to which both apply."""
    points = defaultdict(list)
    for instance in results.instances:
        a, b = results.median(instance, first), results.median(instance, second)
        if a and b and "inapplicable" not in (a.status, b.status):
            note = f"{instance}: {first} {outcome(a)}, {second} {outcome(b)}"
            point = Point(_height(a), _height(b), note, not (a.solved and b.solved))
            points[a.known_answer].append(point)
    names = {True: "yes instances", False: "no instances", None: "answer unknown"}
    return Plot(
        title=f"{first} against {second}",
        x=f"{first}, seconds",
        y=f"{second}, seconds",
        series=[
            Series(name if set(points) != {None} else "", points[answer], line=False, style=style)
            for style, (answer, name) in enumerate(names.items())
            if answer in points
        ],
        log_x=True,
        log_y=True,
        diagonal=True,
        limit=_limit(results),
    )


def save_figure(plots: Plot | Sequence[Plot], path: str | Path, *, columns: int = 3) -> None:
    """Write plots in rows, as SVG or as PDF by the file's suffix. PDF needs the plots extra."""
    plots, path = [plots] if isinstance(plots, Plot) else plots, Path(path)
    if not plots or columns < 1:
        raise InputError(f"{path}: a figure needs at least one plot, and one column")
    if path.suffix not in (".svg", ".pdf"):
        raise InputError(f"{path}: the name of a figure ends in .svg or .pdf")
    content = svg(plots, columns) if path.suffix == ".svg" else _pdf(plots, columns)
    write_whole(path, content)


def require_pdf() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('PDF figures need the plots extra: pip install ".[plots]"')


def outcome(record: Record) -> str:
    """The time of a solved run, or else how it ended."""
    return f"{show(record.seconds)} s" if record.solved else record.status


def _note(record: Record) -> str:
    return f"{record.instance}: {record.engine} {outcome(record)}"


def _height(record: Record) -> float:
    """An unsolved run is drawn at its time limit."""
    return max(_INSTANT, record.seconds if record.solved else record.timeout or record.seconds)


def _limit(results: Results) -> float | None:
    limits = {record.timeout for record in results}
    return limits.pop() if len(limits) == 1 else None


def _pdf(plots: Sequence[Plot], columns: int) -> bytes:
    require_pdf()
    # Dollar signs are text, and publishers refuse the Type 3 fonts of the default.
    style = {"text.parse_math": False, "text.usetex": False, "pdf.fonttype": 42, "font.size": 8}
    columns, rows, file = min(columns, len(plots)), math.ceil(len(plots) / columns), io.BytesIO()
    with load("matplotlib").rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = load("matplotlib.figure").Figure((3.3 * columns, 3 * rows), layout="constrained")
        for number, plot in enumerate(plots, 1):
            _draw(plot, figure.add_subplot(rows, columns, number))
        figure.savefig(file, format="pdf", metadata={"CreationDate": None})
    return file.getvalue()


def _draw(plot: Plot, axes: Any) -> None:
    across, up, styled = layout(plot)
    axes.set(title=escape.terminal(plot.title))
    for letter, axis, name in (("x", across, plot.x), ("y", up, plot.y)):
        settings = {
            "scale": "log" if axis.log else "linear",
            "label": escape.terminal(name),
            "ticks": [tick for tick, _ in axis.ticks],
            "ticklabels": [text for _, text in axis.ticks],
            "lim": (axis.low, axis.high),
        }
        axes.set(**{letter + key: value for key, value in settings.items()})
    axes.minorticks_off()
    axes.grid(color="#e6e6e6")
    guide = {"color": "#888", "linestyle": "--", "linewidth": 0.8}
    if plot.diagonal:
        axes.plot([across.low, across.high], [up.low, up.high], **guide)
    for rule in () if plot.limit is None else (axes.axhline, axes.axvline)[: 1 + plot.diagonal]:
        rule(plot.limit, **guide)
    legend = []
    for series, points, colour, shape in styled:
        pen = {"color": colour, "marker": shape if series.marks else "", "markersize": 4}
        xs, ys = [p.x for p in points], [p.y for p in points]
        (line,) = axes.plot(xs, ys, linestyle="-" if series.line else "", linewidth=1.2, **pen)
        opened = [p.x for p in points if p.open], [p.y for p in points if p.open]
        axes.plot(*opened, linestyle="", markerfacecolor="white", **pen)
        if series.name and points:
            legend.append((line, escape.terminal(series.name)))
    if legend:
        where = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.22), "ncols": 3}
        axes.legend(*zip(*legend, strict=True), frameon=False, **where)
