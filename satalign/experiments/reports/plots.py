"""Plots as values: what to draw, apart from how it is drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

# Okabe and Ito's palette, which the colour-blind can tell apart, without its faint yellow.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SHAPES = "os^Dv"  # five shapes and seven colours give 35 styles


class Point(NamedTuple):
    """`note` shows when the mouse rests on the point. An `open` point marks an unsolved run.

    A `wrong` one is a cross, and no line passes through it.
    """

    x: float
    y: float
    note: str = ""
    open: bool = False
    wrong: bool = False


@dataclass(frozen=True)
class Series:
    """Points, or plain pairs, under one name. `style` picks the colour and the shape."""

    name: str
    points: Sequence[Point | tuple[float, float]]
    line: bool = True
    marks: bool = True
    style: int | None = None


@dataclass(frozen=True, kw_only=True)
class Plot:
    """`x` and `y` name the axes. With `diagonal`, both span one range, and y = x is drawn."""

    title: str
    x: str
    y: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    diagonal: bool = False
    limit: float | None = None  # a time limit, drawn as a line across


class Axis(NamedTuple):
    low: float
    high: float
    log: bool
    ticks: tuple[tuple[float, str], ...]

    def share(self, value: float) -> float:
        """Where a value lies, from 0 to 1."""
        if self.log:
            return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


class Styled(NamedTuple):
    series: Series
    points: list[Point]
    colour: str
    shape: str


def layout(plot: Plot) -> tuple[Axis, Axis, list[Styled]]:
    """The axes and styles."""
    styled = []
    for number, series in enumerate(plot.series):
        style = number if series.style is None else series.style
        colour, shape = _COLOURS[style % len(_COLOURS)], _SHAPES[style % len(_SHAPES)]
        styled.append(Styled(series, [Point(*point) for point in series.points], colour, shape))
    xs = [point.x for each in styled for point in each.points]
    ys = [point.y for each in styled for point in each.points]
    ys += [] if plot.limit is None else [plot.limit]
    if plot.diagonal:
        xs = ys = xs + ys
    return _axis(xs, plot.log_x), _axis(ys, plot.log_y), styled


def _axis(values: list[float], log: bool) -> Axis:
    if log:
        positive = [value for value in values if value > 0] or [1.0]
        low, high = min(positive) / 1.4, max(positive) * 1.4
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        factors = range(1, 10) if high / low < 7 else (1, 2, 5) if high / low < 150 else (1,)
        ticks = [f * 10.0**p for p in powers for f in factors if low <= f * 10.0**p <= high]
        ticks = ticks[:: math.ceil(len(ticks) / 7) or 1]
    else:
        least, most = min(values, default=0), max(values, default=1)
        span = most - least or 1
        power = 10.0 ** math.floor(math.log10(span / 6))
        step = next(power * f for f in (1, 2, 5, 10) if span / (power * f) <= 7)
        step = max(step, 1) if all(value == int(value) for value in values) else step
        low, high = least - span * 0.05, most + span * 0.05
        ticks = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    powers_of_ten = any(tick and not 1e-5 <= abs(tick) < 1e6 for tick in ticks)
    return Axis(low, high, log, tuple((tick, _tick(tick, powers_of_ten)) for tick in ticks))


def _tick(value: float, powers_of_ten: bool) -> str:
    if value and powers_of_ten:
        digits, _, exponent = f"{value:.2e}".partition("e")
        return f"{float(digits):g}e{int(exponent)}"
    return f"{value:,.11f}".rstrip("0").rstrip(".")
