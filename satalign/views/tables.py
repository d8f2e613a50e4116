"""Tables for a terminal, a page, a paper and a spreadsheet. Cells stay text in all of them."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from satalign.errors import InputError
from satalign.views import escape

_NUMERIC = re.compile(r"[<>]? ?[\d,/]+(\.\d+)?( ?(%|×)| of \d+)?")
_MARKDOWN = re.compile(r"[\\|`*<\[\]&~]|(?<![^\W_])_|_(?![^\W_])")


class Table:
    """A header and rows of text, numbers or `None`.

    >>> print(Table(["engine", "seconds"], [["sat", 0.01234], ["a|b", None]]).markdown())
    | engine | seconds |
    | :----- | ------: |
    | sat    |  0.0123 |
    | a\\|b   |       – |
    """

    def __init__(self, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
        self.header = tuple(header)
        self.rows = tuple(tuple(row) for row in rows)
        if any(len(row) != len(self.header) for row in self.rows):
            raise InputError(f"every row of the table needs {len(self.header)} cells")

    def __str__(self) -> str:
        return self.markdown()

    def _repr_html_(self) -> str:
        return self.html()

    def markdown(self) -> str:
        """Aligned, so that it reads well as plain text too."""
        lines = [[_MARKDOWN.sub(r"\\\g<0>", escape.terminal(c)) for c in r] for r in self._lines()]
        widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
        layout = list(zip(widths, self._numeric(), strict=True))
        lines.insert(1, [":".rjust(w, "-") if right else ":".ljust(w, "-") for w, right in layout])
        padded = (
            (c.rjust(w) if right else c.ljust(w) for c, (w, right) in zip(r, layout, strict=True))
            for r in lines
        )
        return "\n".join(f"| {' | '.join(cells)} |" for cells in padded)

    def html(self, classes: Mapping[tuple[int, int], str] | None = None) -> str:
        """`classes` gives cells a CSS class, by row and column."""
        sides = ["number" if right else "" for right in self._numeric()]

        def row(tag: str, number: int, cells: Sequence[str]) -> str:
            parts = []
            for column, cell in enumerate(cells):
                names = f"{sides[column]} {(classes or {}).get((number, column), '')}".strip()
                opening = f'{tag} class="{escape.html(names)}"' if names else tag
                parts.append(f"<{opening}>{escape.html(cell)}</{tag}>")
            return f"<tr>{''.join(parts)}</tr>"

        header, *rows = self._lines()
        body = "\n".join(row("td", number, cells) for number, cells in enumerate(rows))
        return f"<table><thead>{row('th', -1, header)}</thead><tbody>\n{body}\n</tbody></table>"

    def latex(self) -> str:
        """A `tabular` for the booktabs package."""
        header, *rows = (
            " & ".join("--" if cell == "–" else escape.latex(cell) for cell in cells) + r" \\"
            for cells in self._lines()
        )
        columns = "".join("r" if right else "l" for right in self._numeric())
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows]
        return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])

    def csv(self) -> str:
        """With numbers unrounded."""
        text = io.StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in (self.header, *self.rows))
        return text.getvalue()

    def _lines(self) -> list[list[str]]:
        return [[show(cell) for cell in row] for row in (self.header, *self.rows)]

    def _numeric(self) -> list[bool]:
        columns = zip(*self._lines(), strict=True)
        return [any(map(_NUMERIC.fullmatch, cells)) for _, *cells in columns]


def show(cell: object) -> str:
    """A cell as text: a float has three digits that count, and never an exponent.

    >>> [show(cell) for cell in (0.000123456, 1.0, 1234.5, True)]
    ['0.000123', '1.00', '1,234', 'yes']
    """
    if cell is None:
        return "–"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        exponent = int(f"{cell:.2e}".partition("e")[2] or 0)
        return f"{cell:,.{max(0, 2 - exponent)}f}" if cell else "0"
    return str(cell)


def _csv_cell(cell: object) -> object:
    if isinstance(cell, Fraction) and cell.denominator > 1:
        return float(cell)  # a spreadsheet takes 3/2 for a date
    return escape.csv_cell(cell) if isinstance(cell, str) else cell
