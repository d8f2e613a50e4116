"""The loop that `sat` and `smt` share: solve with ever more rounds, and raise the lower bound."""

import math
from abc import ABC, abstractmethod
from contextlib import closing

from satalign.analysis.rounds import rounds_within
from satalign.engines.interface import Engine, Progress
from satalign.engines.search import SearchEngine
from satalign.steps import Steps, at_most

SEARCHED = "lower bound from all cheaper states of the synchronous product"

# Without a time limit, deepening ends here unless a complete bound is in sight.
_LAST_BOUND, _IN_SIGHT = 64, 1024
_PER_ROUND, _SEARCH = 50_000, 3_000_000  # work on lower bounds


class Deepening(ABC):
    """The work on one trace. Alignments come from the solver, and only bounds from elsewhere."""

    def __init__(self, engine: Engine, progress: Progress) -> None:
        self.engine, self.facts, self.settings = engine, engine.facts, engine.settings
        self.progress, self.trace, self.deadline = progress, progress.trace, progress.deadline
        self.least = sum(map(self.facts.least_price, self.trace))
        self._arguments = self._lower_bounds()

    @abstractmethod
    def minimise(self, rounds: int) -> Steps[float | None]:
        """Improve on the best alignment. Return a price that none in so many rounds is below."""

    @abstractmethod
    def complete(self) -> tuple[int, str] | None:
        """Rounds that hold some optimal alignment, and the name of the proof."""

    def deepen(self) -> Steps[str | None]:
        """Double the rounds per gap until the trace is settled; return what stopped that."""
        fixed, threshold = self.settings.bound, self.progress.threshold
        rounds = 1 if fixed is None else fixed
        if fixed is None and threshold is not None:
            rounds = 0 if rounds_within(self.facts, self.least, threshold) == 0 else 1
        while True:
            lower = yield from self.minimise(rounds)
            yield 0
            enough, proof = self._enough(lower)
            if lower is not None and rounds >= enough:
                self.progress.prove(lower, proof)
                return None
            hopeless = rounds >= _LAST_BOUND and enough > _IN_SIGHT
            if fixed is not None or (hopeless and self.deadline.remaining() == math.inf):
                yield from self.raise_bound()
                return f"bound of {rounds} rounds"
            if lower is None or enough > 4 * rounds + 4:
                yield from self.raise_bound(_PER_ROUND * rounds**2)
            rounds = max(1, 2 * rounds if lower is None else int(min(enough, 2 * rounds)))

    def _enough(self, lower: float | None) -> tuple[float, str]:
        """The rounds after which a formula with no model below `lower` rules out all others."""
        known: list[tuple[float, str]] = [self.complete() or (math.inf, "")]
        if lower is not None and lower < math.inf:
            rounds = rounds_within(self.facts, self.least, int(lower) - 1)
            if rounds is not None:
                proof = f"no model move is free, so {rounds} rounds hold all cheaper alignments"
                known.append((rounds, proof))
        return min(known)

    def raise_bound(self, work: float = 3 * _SEARCH) -> Steps[bool]:
        """Spend about so much work on lower bounds that hold for alignments of every length."""
        return at_most(self._arguments, work)

    def _lower_bounds(self) -> Steps[None]:
        progress = self.progress
        yield from progress.equations.layered()
        if not self.engine.alone:  # then a search has turns of its own
            return
        own = Progress(self.facts, self.trace, self.deadline, progress.threshold)
        own.equations = progress.equations
        with closing(SearchEngine(self.facts, self.settings).steps(own)) as search:
            for work in at_most(search, _SEARCH):
                own.wanted = min(own.wanted, progress.wanted)
                progress.prove(own.lower, SEARCHED)
                yield work
                if own.settled:
                    break
        progress.prove(own.lower, SEARCHED)
