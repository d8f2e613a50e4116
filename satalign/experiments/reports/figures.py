"""The standard plots of an experiment, and plots as files."""

from collections import defaultdict
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from satalign.errors import InputError
from satalign.experiments.reports.plots import Plot, Point, Series
from satalign.experiments.reports.svg import svg
from satalign.experiments.results.record import Record
from satalign.experiments.results.results import Results, middle
from satalign.formats.files import write_whole
from satalign.imports import load
from satalign.views.tables import show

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
        y="time for each instance (s)",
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
        points = [Point(n, _height(r), _note(r), not r.solved, _wrong(r)) for n, r in runs]
        series.append(Series(engine, points))
        sizes += [point.x for point in points]
    return Plot(
        title=family,
        x="size parameter of the family",
        y="median time (s)",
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
            point = Point(_height(a), _height(b), note, not (a.solved and b.solved), _wrong(a, b))
            points[a.known_answer].append(point)
    names = {True: "yes instances", False: "no instances", None: "answer unknown"}
    return Plot(
        title=f"{first} against {second}",
        x=f"time of {first} (s)",
        y=f"time of {second} (s)",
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
    drawing = svg(plots, columns)
    if path.suffix == ".pdf":
        require_pdf()
    write_whole(path, drawing if path.suffix == ".svg" else load("vl_convert").svg_to_pdf(drawing))


def require_pdf() -> None:
    if find_spec("vl_convert") is None:
        raise InputError('PDF figures need the plots extra: pip install ".[plots]"')


def outcome(record: Record) -> str:
    """The time of a solved run, or else how it ended."""
    return f"{show(record.seconds)} s" if record.solved else record.status


def _note(record: Record) -> str:
    return f"{record.instance}: {record.engine} {outcome(record)}"


def _wrong(*records: Record) -> bool:
    return any(record.status == "wrong" for record in records)


def _height(record: Record) -> float:
    """An unsolved run is drawn at its time limit."""
    return max(_INSTANT, record.seconds if record.solved else record.timeout or record.seconds)


def _limit(results: Results) -> float | None:
    limits = {record.timeout for record in results}
    return limits.pop() if len(limits) == 1 else None
