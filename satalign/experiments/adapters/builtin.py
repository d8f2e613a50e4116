"""Our own engines, as adapters."""

from collections.abc import Iterator, Mapping
from typing import Unpack

from satalign.aligner import Aligner, Options
from satalign.engines.interface import Settings
from satalign.engines.registry import ENGINES
from satalign.errors import InputError
from satalign.experiments.adapters.interface import Adapter, Answer, Job
from satalign.imports import load
from satalign.version import __version__

_SOLVERS = {"ilp": ("highspy",), "smt": ("z3",)}


class Builtin(Adapter):
    """One of satalign's engines, with the options of `Aligner`.

    >>> Builtin("sat", name="sat-afresh", incremental=False).settings()
    {'engine': 'sat', 'incremental': False}
    """

    def __init__(self, engine: str, *, name: str | None = None, **options: Unpack[Options]) -> None:
        if engine not in ENGINES:
            raise InputError(f"unknown engine {engine!r}; choose one of {', '.join(ENGINES)}")
        Settings(**options)  # refuses bad options now, and not in every run
        self.name, self._engine, self._options = name or engine, engine, options

    def settings(self) -> Mapping[str, object]:
        return {"engine": self._engine, **self._options}

    def version(self) -> str:
        return __version__

    def solve(self, job: Job) -> Iterator[Answer]:
        with job.untimed():  # or else a slow import would use up the engine's own time limit
            for module in (f"satalign.engines.{self._engine}", *_SOLVERS.get(self._engine, ())):
                load(module)
        # An engine that stops short of the limit by itself can still tell its bounds.
        options = Options(memory=max(1, job.memory * 3 // 4), expected=job.traces) | self._options
        aligner = Aligner(
            job.system, engine=self._engine, costs=job.costs, timeout=job.timeout, **options
        )
        threshold = job.threshold if job.decide else None
        for trace in job.traces:
            r = aligner.align(trace, threshold=threshold)
            yield Answer(trace, r.moves, r.cost, False, r.lower_bound, r.limit, r.stats, r.engine)
