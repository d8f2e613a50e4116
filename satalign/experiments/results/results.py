"""The records of an experiment, checked against one another and summed up."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from statistics import fmean

from satalign.errors import CheckError
from satalign.experiments.results.cross_check import cross_check
from satalign.experiments.results.record import Record
from satalign.experiments.results.store import read_records
from satalign.views.tables import Table

_UNSOLVED = ("timeout", "memout", "crash", "inapplicable", "feasible", "unknown", "skipped")


class Results:
    """Records in a fixed order. One that another refutes has the status `wrong` here."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.records = tuple(cross_check(list(records)))

    def __iter__(self) -> Iterator[Record]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    def __repr__(self) -> str:
        return f"<Results of {len(self)} runs, {dict(Counter(r.status for r in self))}>"

    def _repr_html_(self) -> str:
        return self.summary().html()

    @cached_property
    def engines(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(record.engine for record in self))

    @cached_property
    def instances(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(record.instance for record in self))

    @property
    def wrong(self) -> tuple[Record, ...]:
        return tuple(record for record in self if record.status == "wrong")

    def check(self) -> "Results":
        """Raise `CheckError` if any answer is wrong; else return these results."""
        if wrong := self.wrong:
            first = f"{wrong[0].engine} on {wrong[0].instance}: {wrong[0].message}"
            raise CheckError(f"{len(wrong)} of {len(self)} runs are wrong; the first is {first}")
        return self

    def where(self, **fields: object) -> "Results":
        """The records with these values, such as `where(engine="sat", solved=True)`."""
        return Results(r for r in self if all(getattr(r, k) == v for k, v in fields.items()))

    def median(self, instance: str, engine: str) -> Record | None:
        """The middle repetition by time. Unsolved is slower than solved, and wrong overrides."""
        runs = self._repetitions.get((instance, engine))
        return middle(runs) if runs else None

    def medians(self, engine: str) -> list[Record]:
        """The middle repetition on each instance that the engine was given."""
        return [r for instance in self.instances if (r := self.median(instance, engine))]

    def par2(self, engine: str) -> float | None:
        """The mean seconds per instance, where an unsolved one counts twice its time limit."""
        scores = [
            r.seconds if r.solved else 2 * (r.timeout or r.seconds) for r in self.medians(engine)
        ]
        return fmean(scores) if scores else None

    def summary(self) -> Table:
        """For each engine: instances solved, PAR-2, and how the others ended."""
        ends = {e: Counter(record.status for record in self.medians(e)) for e in self.engines}
        shown = [status for status in _UNSOLVED if any(end[status] for end in ends.values())]
        return Table(
            ["engine", "instances", "solved", "PAR-2 (s)", *shown, "wrong"],
            (
                [e, end.total(), sum(r.solved for r in self.medians(e)), self.par2(e)]
                + [end[status] for status in (*shown, "wrong")]
                for e, end in ends.items()
            ),
        )

    @cached_property
    def _repetitions(self) -> dict[tuple[str, str], list[Record]]:
        runs = defaultdict(list)
        for record in self:
            runs[record.instance, record.engine].append(record)
        return dict(runs)


def middle(runs: Iterable[Record]) -> Record:
    """The median run, or the slower of two; but a wrong one if there is any."""
    ranked = sorted(runs, key=lambda r: (r.status == "wrong", not r.solved, r.seconds))
    return ranked[-1 if ranked[-1].status == "wrong" else len(ranked) // 2]


def read_results(path: str | Path, *more: str | Path) -> Results:
    """Read stores. Where an instance, a limit or a setting has changed, the last one counts."""
    return Results(current([record for store in (path, *more) for record in read_records(store)]))


def current(records: Sequence[Record]) -> list[Record]:
    """Leave out the records that later ones have put out of date."""
    fingerprints = {r.instance: r.fingerprint for r in records}
    records = [r for r in records if r.fingerprint == fingerprints[r.instance]]
    keys = {(r.instance, r.engine): r.key for r in records}
    records = [r for r in records if r.key == keys[r.instance, r.engine]]
    return list({(r.instance, r.engine, r.repetition): r for r in records}.values())
