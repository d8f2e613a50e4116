"""Plots as small SVG documents, with tooltips. This needs no plotting library."""

from collections.abc import Iterator, Sequence

from satalign.experiments.reports.plots import Plot, Point, Styled, layout
from satalign.views import escape

_WIDTH, _HEIGHT = 360, 280  # of one panel, without its legend
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 346, 30, 236
_LEGEND_LINE, _LETTER = 16, 6.4
_MARKS = {
    "o": "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "s": "m-2.8-2.8h5.6v5.6h-5.6z",
    "^": "m0-3.8l3.6 6.4h-7.2z",
    "D": "m0-4l4 4l-4 4l-4-4z",
    "v": "m0 3.8l3.6-6.4h-7.2z",
    "x": "m-4-4l8 8m0-8l-8 8",
}
_GUIDE = 'stroke="#888" stroke-dasharray="4 3" fill="none"'


def svg(plots: Sequence[Plot], columns: int = 1) -> str:
    """One document with the plots in rows."""
    panels, top = [], 0
    for first in range(0, len(plots), columns):
        row = [_panel(plot) for plot in plots[first : first + columns]]
        for column, (body, _) in enumerate(row):
            panels.append(f'<g transform="translate({column * _WIDTH} {top})">\n{body}\n</g>')
        top += max(height for _, height in row)
    width = _WIDTH * min(columns, len(plots))
    label = escape.html("; ".join(plot.title for plot in plots))
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {top}" width="{width}"'
            f' height="{top}" role="img" aria-label="{label}" fill="#222" font-size="11"'
            ' font-family="Helvetica, Arial, Liberation Sans, sans-serif" text-anchor="middle">',
            f'<rect width="{width}" height="{top}" fill="#fff"/>',
            *panels,
            "</svg>\n",
        ]
    )


def _panel(plot: Plot) -> tuple[str, int]:
    """The drawing, and its height."""
    across, up, styled = layout(plot)
    middle = (_LEFT + _RIGHT) / 2

    def x(value: float) -> float:
        return round(_LEFT + across.share(value) * (_RIGHT - _LEFT), 1)

    def y(value: float) -> float:
        return round(_BOTTOM - up.share(value) * (_BOTTOM - _TOP), 1)

    grid = "".join(f"M{x(tick)} {_TOP}V{_BOTTOM}" for tick, _ in across.ticks)
    grid += "".join(f"M{_LEFT} {y(tick)}H{_RIGHT}" for tick, _ in up.ticks)
    parts = [
        _text(middle, 18, plot.title, 'font-size="12" font-weight="bold"'),
        f'<path d="{grid}" stroke="#e6e6e6"/>',
        f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" stroke="#666" fill="none"/>',
        *(_text(x(tick), _BOTTOM + 15, text) for tick, text in across.ticks),
        *(_text(_LEFT - 5, y(tick) + 4, text, 'text-anchor="end"') for tick, text in up.ticks),
        _text(middle, _BOTTOM + 32, plot.x),
        _text(-(_TOP + _BOTTOM) / 2, 14, plot.y, 'transform="rotate(-90)"'),
    ]
    if plot.diagonal:
        parts.append(f'<path d="M{_LEFT} {_BOTTOM}L{_RIGHT} {_TOP}" {_GUIDE}/>')
    if plot.limit is not None:
        upright = f"M{x(plot.limit)} {_TOP}V{_BOTTOM}" if plot.diagonal else ""
        parts.append(f'<path d="M{_LEFT} {y(plot.limit)}H{_RIGHT}{upright}" {_GUIDE}/>')
    for each in styled:
        spots = [(x(point.x), y(point.y), point) for point in each.points]
        parts.append(f'<g stroke="{each.colour}" fill="{each.colour}">')
        if each.series.line:
            line = " ".join(f"{left},{top}" for left, top, point in spots if not point.wrong)
            parts.append(f'<polyline points="{line}" fill="none" stroke-width="1.5"/>')
        if each.series.marks:
            parts += (_mark(left, top, each.shape, point) for left, top, point in spots)
        parts.append("</g>")
    entries = list(_legend(plot, styled))
    height = _HEIGHT + max((line + 1 for line, _ in entries), default=0) * _LEGEND_LINE
    return "\n".join([*parts, *(entry for _, entry in entries)]), height


def _legend(plot: Plot, styled: list[Styled]) -> Iterator[tuple[int, str]]:
    """Each entry with its line, flowing from left to right."""
    left, line = 24.0, 0
    for name, colour, key in _keys(plot, styled):
        width = 30 + _LETTER * min(44, len(name))
        if left > 24 and left + width > _WIDTH:
            left, line = 24.0, line + 1
        top = _HEIGHT + 4 + line * _LEGEND_LINE
        style = f'transform="translate({left} {top})" stroke="{colour}" fill="{colour}"'
        yield line, f"<g {style}>{key}</g>" + _text(left + 20, top + 4, name, 'text-anchor="start"')
        left = round(left + width, 1)


def _keys(plot: Plot, styled: list[Styled]) -> Iterator[tuple[str, str, str]]:
    """The name, colour and sample of each series, and of each other mark that the plot has."""
    for each in (each for each in styled if each.series.name and each.points):
        key = '<path d="M0 0h16" stroke-width="1.5"/>' if each.series.line else ""
        key += _mark(8, 0, each.shape, Point(0, 0)) if each.series.marks else ""
        yield each.series.name, each.colour, key
    points = [point for each in styled if each.series.marks for point in each.points]
    if any(point.open and not point.wrong for point in points):
        yield "unsolved", "#666", _mark(8, 0, "o", Point(0, 0, open=True))
    if any(point.wrong for point in points):
        yield "wrong answer", "#666", _mark(8, 0, "o", Point(0, 0, wrong=True))
    if plot.limit is not None:
        yield "time limit", "#666", f'<path d="M0 0h16" {_GUIDE}/>'


def _mark(x: float, y: float, shape: str, point: Point) -> str:
    style = ' stroke-width="2"' if point.wrong else ' fill="#fff"' if point.open else ""
    path = f'<path d="M{x} {y}{_MARKS["x" if point.wrong else shape]}"{style}'
    return f"{path}><title>{escape.html(point.note)}</title></path>" if point.note else f"{path}/>"


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    shown = escape.html(text if len(text) <= 48 else text[:47] + "…")
    return f"<text {attributes} ".replace("  ", " ") + f'x="{x:g}" y="{y:g}">{shown}</text>'
