"""From a table with one event in each row to a log. CSV files and data frames both come here."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from satalign import limits
from satalign.errors import InputError
from satalign.formats.logs.columns import MISSING, Columns, TableOptions
from satalign.formats.logs.events import LIFECYCLE, NAME, Labeller
from satalign.formats.logs.times import Reading, readings
from satalign.formats.notes import listing, note, quote
from satalign.model import Log

_STANDARD = {f"case:{NAME}", NAME, LIFECYCLE, "time:timestamp"}  # names that leave no doubt

Cases = dict[str, list[int]]  # the rows of each case


class Table:
    """The cells of the columns in use, and `where`, which names a row for a message."""

    def __init__(
        self,
        header: Sequence[str],
        columns: Columns,
        cells: Mapping[int, Sequence[str]],
        where: Callable[[int], str],
    ) -> None:
        self._header, self._columns, self._cells, self._where = header, columns, cells, where
        self._activities: dict[int, str] = {}

    def _name(self, column: int) -> str:
        return quote(self._header[column]) if self._header[column] else f"column {column + 1}"

    def _describe(self) -> str:
        """Which columns were picked."""
        columns = self._columns
        labels = (columns.attributes[key] for key in columns.keys if key in columns.attributes)
        order = ["+".join(map(self._name, columns.time))] if columns.time else []
        order += [] if columns.sorting is None else [self._name(columns.sorting)]
        return (
            f"the case is {self._name(columns.case)}, the activity is "
            f"{'+'.join(map(self._name, labels))}, and events are ordered by "
            f"{', then '.join([*order, 'row'])}"
        )

    def log(self, options: TableOptions, *, keep_names: bool) -> Log:
        """Group by case, in order of first appearance; sort by time, sorting column and row."""
        if None in (options.case_column, options.activity_column, options.time_column):
            picked = {self._header[column] for column in self._columns.used}
            if not self._columns.time or not picked <= _STANDARD:
                note(self._describe())
        cases = self._group(Labeller(self._columns.keys, options.lifecycle))
        limits.LOG_CASES.check(len(cases), "the log")
        limits.TRACE_EVENTS.check(max(map(len, cases.values())), "a case")
        ranks = self._ranks()
        if ranks is not None:
            for rows in cases.values():
                rows.sort(key=ranks.__getitem__)
        if self._columns.time and self._activities:
            cases = self._by_time(cases, options.time_format, ranks)
        named = ((name, self._trace(rows)) for name, rows in cases.items())
        return Log.from_cases(named, keep_names=keep_names)

    def _trace(self, rows: list[int]) -> list[str]:
        return [self._activities[row] for row in rows]

    def _group(self, labeller: Labeller) -> Cases:
        attributes = [(key, self._cells[i]) for key, i in self._columns.attributes.items()]
        cases: Cases = {}
        for row, case in enumerate(self._cells[self._columns.case]):
            if not case:
                raise self._empty(row, self._columns.case, "the event belongs to no case")
            rows = cases.setdefault(case, [])
            event = {key: cells[row] for key, cells in attributes if cells[row]}
            try:
                activity = labeller.activity(event)
            except InputError as error:
                blank = (self._columns.attributes.get(k) for k in labeller.keys if k not in event)
                if (column := next(blank)) is None:
                    raise InputError(f"{self._where(row)}: {error}") from None
                raise self._empty(row, column, "the event has no activity") from None
            if activity is not None:
                self._activities[row] = activity
                rows.append(row)
        if not cases:
            raise InputError("the log has no events: the table has only a header")
        labeller.report()
        if rounded := next((c for c in cases if re.fullmatch(r"\d[.,]\d+E\+\d\d", c)), None):
            note(
                f"case ids such as {quote(rounded)} look rounded by a spreadsheet, "
                "which merges cases"
            )
        return cases

    def _empty(self, row: int, column: int, consequence: str) -> InputError:
        return InputError(f"{self._where(row)}: {self._name(column)} is empty, so {consequence}")

    def _ranks(self) -> dict[int, float] | None:
        column = self._columns.sorting
        if column is None:
            return None
        ranks = {}
        for row in self._activities:
            text = self._cells[column][row]
            if text not in MISSING and not re.fullmatch(r"[-+]?\d+([.,]\d+)?", text):
                raise InputError(
                    f"{self._where(row)}: {self._name(column)} must be a number, not {quote(text)}"
                )
            ranks[row] = float("inf" if text in MISSING else text.replace(",", "."))
        return ranks

    def _times(self) -> dict[int, str]:
        """The time of each row in use; empty if the whole column is."""
        first, *others = self._columns.time
        start = self._columns.start
        times = {row: self._cells[first][row] for row in self._activities}
        missing = [row for row, text in times.items() if text in MISSING]
        if start is not None and missing:
            note(
                f"{len(missing):,} events have no {self._name(first)}, and are ordered by "
                f"{self._name(start)} (first on {self._where(missing[0])})"
            )
            times |= {row: self._cells[start][row] for row in missing}
            missing = [row for row in missing if times[row] in MISSING]
        if len(missing) == len(times):
            note(f"{self._name(first)} is empty throughout, so it orders nothing")
            return {}
        if missing:
            remedy = "fill it in, or keep the order of the rows with --time-column none"
            raise self._empty(missing[0], first, f"the event has no place in its case; {remedy}")
        for column in others:
            times = {row: f"{day} {self._cells[column][row]}" for row, day in times.items()}
        return times

    def _by_time(self, cases: Cases, pattern: str | None, ranks: dict[int, float] | None) -> Cases:
        if not (times := self._times()):
            return cases
        first_rows: dict[str, int] = {}
        for row, text in times.items():
            first_rows.setdefault(text, row)
        rivals = readings(first_rows, pattern, lambda text: self._where(first_rows[text]))

        def ordered(reading: Reading) -> Cases:
            return {
                name: sorted(rows, key=lambda row: reading[times[row]].position)
                for name, rows in cases.items()
            }

        (name, reading), *others = rivals.items()
        result = ordered(reading)
        for other, rival in others:
            for case, rows in ordered(rival).items():
                if self._trace(rows) != self._trace(result[case]):
                    row = next(r for r in sorted(rows) if rival[times[r]] != reading[times[r]])
                    raise InputError(
                        f"{self._where(row)}: the time {quote(times[row])} is ambiguous, and the "
                        f"order of case {quote(case)} depends on it; choose with "
                        f"--time-format {name} or --time-format {other}"
                    )
        if others:
            note(f"the times may be {' or '.join(rivals)}; each gives the same traces")
        elif name and pattern is None:
            note(f"the times are read as {name} (--time-format sets another form)")
        if moved := [case for case, rows in result.items() if rows != cases[case]]:
            note(
                f"rows are out of order, and were sorted by time, in the cases {listing(moved, 3)}"
            )
        self._report_ties(result, {row: reading[text] for row, text in times.items()}, ranks)
        return result

    def _report_ties(
        self, cases: Cases, instants: Mapping[int, object], ranks: dict[int, float] | None
    ) -> None:
        tied = [
            later
            for rows in cases.values()
            for earlier, later in pairwise(rows)
            if instants[earlier] == instants[later]
            and (not ranks or ranks[earlier] == ranks[later])
        ]
        if tied:
            events = "1 event has" if len(tied) == 1 else f"{len(tied):,} events have"
            note(
                f"{events} the same time as the one before in the case (first on "
                f"{self._where(min(tied))}); tied events keep the order of their rows"
            )
