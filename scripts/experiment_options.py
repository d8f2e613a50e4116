"""The command line that the experiment scripts share."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from satalign.experiments import Plot, Table, save_figure


@dataclass(frozen=True)
class Options:
    full: bool
    jobs: int
    scheduler: str | None
    store: Path
    figure: Path

    def publish(self, table: Table, plots: Sequence[Plot]) -> None:
        print(table.markdown())
        save_figure(plots, self.figure)


def parse(script: str, description: str | None) -> Options:
    parser = ArgumentParser(description=description)
    parser.add_argument("--full", action="store_true", help="take minutes, not seconds")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="runs side by side")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.add_argument("--out", type=Path, default="results", metavar="FOLDER")
    parser.add_argument("--figure", type=Path, metavar="FILE", help="an .svg or a .pdf")
    given = parser.parse_args()
    stem = given.out / (Path(script).stem + ("" if given.full else "-quick"))
    store, figure = stem.with_suffix(".jsonl"), given.figure or stem.with_suffix(".svg")
    return Options(given.full, given.jobs, given.scheduler, store, figure)
