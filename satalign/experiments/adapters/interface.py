"""How an aligner takes part in an experiment: it is given a job, and yields answers."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from satalign import formats
from satalign.model import AcceptingSystem, Cost, Costs, Log, Move, Trace
from satalign.processes.stopwatch import Stopwatch


class Answer(NamedTuple):
    """What an aligner claims of one trace. Every claim is checked.

    Give `moves`, which are replayed, or else only a `cost`. Then say what is proved: `optimal`,
    or a `lower_bound`. `limit` says what stopped the aligner, such as "time limit".
    """

    trace: Trace
    moves: Sequence[Move] | None = None
    cost: Cost | None = None
    optimal: bool = False
    lower_bound: Cost = 0
    limit: str | None = None
    stats: Mapping[str, int] | None = None
    engine: str | None = None


@dataclass(frozen=True, kw_only=True)
class Job:
    """One run, as the aligner sees it: without the known answers.

    With `decide`, it is enough to settle if each trace is within `threshold`. `timeout` is in
    seconds for all traces together, and `memory` in MB. `folder` is removed after the run.
    """

    system: AcceptingSystem
    traces: tuple[Trace, ...]
    costs: Costs
    threshold: Cost | None
    decide: bool
    timeout: float
    memory: int
    seed: int
    folder: Path
    _stopwatch: Stopwatch

    def untimed(self) -> AbstractContextManager[None]:
        """Leave a `with` block out of the run's `seconds`: for imports, and to read files."""
        return self._stopwatch.paused()

    def write_files(self) -> tuple[Path, Path]:
        """Write the model as PNML and each variant once as XES, off the clock."""
        model, log = self.folder / "model.pnml", self.folder / "log.xes"
        with self.untimed():
            formats.write_pnml(self.system, model)
            formats.write_xes(Log.from_traces(self.traces), log)
        return model, log


class Adapter(ABC):
    """An aligner, under the `name` that its results bear.

    The adapter is pickled into the run's own process, which may be on another machine. There
    `solve` may import anything, start programs, hang or crash.
    """

    name: str

    @abstractmethod
    def solve(self, job: Job) -> Iterable[Answer]:
        """Yield an answer for each trace, in any order, or raise `NotApplicableError`."""

    def version(self) -> str | None:
        """The aligner's version. This is called in the run's process."""
        return None

    def check_installed(self) -> None:  # noqa: B027
        """Raise `InputError` if no run on this machine could work."""

    def settings(self) -> Mapping[str, object]:
        """What makes a stored run out of date when it changes.

        By default: the attributes that are text or numbers, and the source of `solve`.
        """
        plain = {k: v for k, v in vars(self).items() if isinstance(v, str | int | float | None)}
        try:
            return plain | {"source": inspect.getsource(self.solve)}
        except (OSError, TypeError):
            return plain
