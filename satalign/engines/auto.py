"""A portfolio: the engines that apply take turns on a trace, and share what they find."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace

from satalign.analysis.facts import Facts
from satalign.deadline import Deadline, ExhaustedError
from satalign.engines.interface import DirectEngine, Engine, Estimate, Outcome, Progress, Settings
from satalign.engines.registry import PORTFOLIO, engine_class
from satalign.errors import NotApplicableError
from satalign.model import Trace
from satalign.steps import Steps

_NO_FURTHER = "no engine finished, and none got further"
_Stops = list[tuple[str, str]]  # engines, and what stopped each
_LEAD = 4  # times its usual share, for the engine that settled most of a log's first variants


@dataclass
class _Entrant:
    name: str
    engine: Engine
    estimate: Estimate
    share: float
    spent: int = 0

    @property
    def due(self) -> float:
        """The lowest goes next, so none starts before the others have had what it expects."""
        return max(self.estimate.work, self.spent) / self.share


class AutoEngine(Engine):
    """Applies to every system."""

    learns = falls_back = True

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        self._engines: dict[str, Engine | None] = {}
        self._sure: dict[int, _Entrant | None] = {}  # by the length of the trace
        self._wins = Counter[str]()
        self._sat: Engine | None = None
        if settings.solver or settings.encoding or settings.bound is not None:
            self._sat, self.falls_back = engine_class("sat")(facts, settings), False

    def estimate(self, trace: Trace, deadline: Deadline) -> None:
        return None

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        """A sure engine needs no turns, which would cost as much as a quick trace does."""
        with suppress(ExhaustedError):
            if len(trace) not in self._sure:
                progress = Progress(self.facts, trace, deadline)
                entrants = () if self._sat else self._entrants(PORTFOLIO[0], progress)
                self._sure[len(trace)] = next((e for e in entrants if e.estimate.sure), None)
            if (sure := self._sure[len(trace)]) and isinstance(engine := sure.engine, DirectEngine):
                price, moves = engine.optimum(trace, deadline)
                choice = sure.name, sure.estimate.reason
                return Outcome(moves, price, engine.proof, None, engine.stats, choice)
        return super().solve(trace, deadline, threshold)

    def steps(self, progress: Progress) -> Steps[str | None]:
        if self._sat is not None:
            progress.choice = "sat", "its options were given"
            return (yield from self._sat.steps(progress))
        progress.choice = "search", _NO_FURTHER
        racing: list[_Entrant] = []
        stopped: _Stops = []
        for names in PORTFOLIO:
            entrants = self._entrants(names, progress)
            racing += [e for e in entrants if not e.estimate.sure]
            for entrant in entrants:
                if entrant.estimate.sure:
                    yield from self._race([entrant], progress, stopped)
        yield from self._race(racing, progress, stopped)
        return dict(stopped).get("search", stopped[-1][1])

    def _entrants(self, names: Iterable[str], progress: Progress) -> list[_Entrant]:
        entrants = (self._entrant(name, progress) for name in names)
        return sorted(filter(None, entrants), key=lambda entrant: entrant.estimate.work)

    def _entrant(self, name: str, progress: Progress) -> _Entrant | None:
        if name not in self._engines:
            engine = None
            with suppress(NotApplicableError):
                engine = engine_class(name).entrant(self.facts, self.settings, progress.deadline)
            self._engines[name] = engine
        engine = self._engines[name]
        if engine is None or not (estimate := engine.estimate(progress.trace, progress.deadline)):
            return None
        if estimate.share < 1:
            memory = max(1, int(self.settings.memory * estimate.share))
            engine.settings = replace(self.settings, memory=memory)
        if (
            estimate.sure
            or progress.learning
            or not self._wins
            or name != self._wins.most_common(1)[0][0]
        ):
            return _Entrant(name, engine, estimate, estimate.share)
        return _Entrant(name, engine, estimate._replace(work=0), _LEAD)

    def _race(self, entrants: list[_Entrant], progress: Progress, stopped: _Stops) -> Steps[None]:
        """Give turns until all have stopped. The caller ends this once the trace is settled."""
        with ExitStack() as stack:
            steps = {
                e.name: stack.enter_context(closing(e.engine.steps(progress))) for e in entrants
            }
            while entrants:
                entrant, work = min(entrants, key=lambda e: e.due), 0
                before = progress.price, progress.lower
                try:
                    work = next(steps[entrant.name])
                except (StopIteration, ExhaustedError) as end:
                    if not progress.settled:
                        stopped.append((entrant.name, str(end)))
                    entrants.remove(entrant)
                entrant.spent += work
                self._credit(entrant, progress, before, stopped)
                yield work

    def _credit(
        self, entrant: _Entrant, progress: Progress, before: tuple[float, int], stopped: _Stops
    ) -> None:
        if progress.settled:
            earlier = "".join(f" ({name} stopped: {limit})" for name, limit in stopped)
            progress.choice = entrant.name, entrant.estimate.reason + earlier
            self._wins[entrant.name] += progress.learning
        elif progress.price < before[0]:
            progress.choice = entrant.name, "no engine finished, and it found the best alignment"
        elif progress.moves is None and progress.lower > before[1]:
            progress.choice = entrant.name, _NO_FURTHER
