"""CSV event logs, as pm4py, Disco, Celonis, bupaR and spreadsheets write them."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from satalign import limits
from satalign.errors import InputError
from satalign.formats.logs.columns import TableOptions, find_columns, header_score
from satalign.formats.logs.table import Table
from satalign.formats.logs.times import looks_like_time
from satalign.formats.notes import note, quote
from satalign.model import Log

_SEPARATORS = ",;\t|"
_SPELLED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_SAMPLE = 60  # the header is among these first lines, and the rest show what the columns hold
_WIDEST = 1000  # so many cells are enough to know a header by

Row = tuple[int, list[str]]  # with the line on which it begins


def parse_csv(
    chunks: Iterable[str],
    options: TableOptions,
    *,
    separator: str | None = None,
    keep_names: bool = True,
) -> Log:
    """Read a table with a header and one event in each row."""
    lines = _lines(chunks)
    sample = list(islice(lines, _SAMPLE))
    separator, skipped = _layout(sample, _separators(sample[0], separator), options)
    rows = _rows(chain(sample[skipped:], lines), separator, skipped)
    header = [name.strip() for name in next(rows)[1]]
    limits.TABLE_COLUMNS.check(len(header), "the table")
    if len(header) == 1:
        raise InputError(
            f"this is neither XES nor a table: line {skipped + 1} is the one column "
            f"{quote(header[0])}; if it is a table, name its --separator"
        )
    first = list(islice(rows, _SAMPLE))
    columns = find_columns(header, [row for _, row in first], options)
    cells, numbers = _collect(chain(first, rows), header, columns.used)
    if header[columns.case] in cells[columns.case] or any(
        looks_like_time(header[i]) for i in columns.time
    ):
        raise InputError(f"line {skipped + 1} is an event; add a header that names the columns")
    if title := next((line.strip() for line in sample[:skipped] if re.search(r"\w", line)), None):
        note(f"the lines above the header on line {skipped + 1} are ignored: {quote(title)}")
    table = Table(header, columns, cells, lambda row: f"line {numbers[row]}")
    return table.log(options, keep_names=keep_names)


def _lines(chunks: Iterable[str]) -> Iterator[str]:
    """Split at LF, CRLF and CR, and at nothing else, keeping the ends for quoted cells."""
    rest = ""
    for chunk in chunks:
        rest += chunk
        if "\n" in chunk or "\r" in chunk:
            *lines, rest = io.StringIO(rest, newline="").readlines()
            yield from lines
        limits.ITEM_LENGTH.check(len(rest), "one line")
    yield from io.StringIO(rest, newline="")


def _separators(first_line: str, given: str | None) -> str:
    if given is None:
        stated = re.fullmatch(r'"?sep=([^"\r\n])"?\W*', first_line)  # Excel's own hint
        return stated[1] if stated else _SEPARATORS
    separator = _SPELLED.get(given.lower(), given)
    if len(separator) != 1 or separator in '"\r\n\0':
        raise InputError(f"--separator is one character, or the word tab, not {quote(given)}")
    return separator


def _layout(sample: list[str], separators: str, options: TableOptions) -> tuple[str, int]:
    """The separator, and how many lines stand above the header."""
    candidates = [
        (rank, -start, -order)
        for order, separator in enumerate(separators)
        for start, rank in _header_ranks(sample, separator, options)
    ]
    if not candidates:
        raise InputError("this is neither XES nor a table: no line can be read as a header")
    _, start, order = max(candidates)
    return separators[-order], -start


def _header_ranks(
    sample: list[str], separator: str, options: TableOptions
) -> Iterator[tuple[int, int]]:
    """Rank each line as a header: best if it has names that we know, else if it has the width."""
    rows: dict[int, list[str]] = {}
    for start in range(len(sample)):  # one by one, so that a stray quote in a title does no harm
        with suppress(csv.Error):
            row = next(_reader(sample[start:], separator))
            rows[start] = [cell.strip() for cell in row[:_WIDEST]]
    filled = {start: sum(map(bool, row)) for start, row in rows.items() if any(row)}
    for start, width in filled.items():
        below = Counter(n for line, n in filled.items() if line > start).most_common(1)
        usual = below[0][0] if below else 0
        score = min(header_score(rows[start], options), 4)
        if width > 1 and score > 2:  # one known name proves little: an event may be called Action
            yield start, score
        else:
            yield start, int(width > 1 and (usual > 1 or len(filled) == 1) and width >= usual - 1)


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _rows(lines: Iterable[str], separator: str, skipped: int) -> Iterator[Row]:
    """The rows that are not blank."""
    done = skipped

    def counted() -> Iterator[str]:
        nonlocal done
        for line in lines:
            done += 1
            yield line

    start = done + 1
    try:
        for row in _reader(counted(), separator):
            if "".join(row).strip(" \t\xa0\x1a\r\n"):
                yield start, row
            start = done + 1
    except csv.Error as error:
        cause = 'a quote is not closed, or is followed by more text; write one inside a cell as ""'
        if "limit" in str(error):
            cause = f"a cell has over {csv.field_size_limit():,} characters, or an unclosed quote"
        raise InputError(f"line {start}: {cause}") from None


def _collect(
    rows: Iterable[Row], header: list[str], used: list[int]
) -> tuple[dict[int, list[str]], "array[int]"]:
    """Keep the columns in use, with one copy of each text, and the line of each row."""
    width = max(used[-1], *(i for i, name in enumerate(header) if name)) + 1
    cells: dict[int, list[str]] = {column: [] for column in used}
    numbers, texts, most = array("q"), dict[str, str](), limits.TABLE_ROWS.maximum
    titles = [header[column] for column in used]
    for number, row in rows:
        if len(row) < width or "".join(row[len(header) :]).strip():
            hint = "; quote a cell that holds the separator" if len(row) > width else ""
            raise InputError(
                f"line {number}: the row has {len(row)} cells, but the header has {width}{hint}"
            )
        values = [row[column].strip() for column in used]
        if values[-1] == titles[-1] and [value.lstrip("\ufeff") for value in values] == titles:
            continue  # the header again, where files were joined
        for column, value in zip(cells.values(), values, strict=True):
            column.append(texts.setdefault(value, value))
        numbers.append(number)
        if len(numbers) > most:
            limits.TABLE_ROWS.check(len(numbers), "the table")
    return cells, numbers
