"""A* with two helpers, which run at intervals: one raises its estimates, one finds alignments."""

import math
from collections.abc import Generator, Iterable
from functools import cached_property

from satalign.deadline import Deadline
from satalign.engines.interface import Engine, Estimate, Progress
from satalign.engines.search.anytime import beam, receding_horizon
from satalign.engines.search.product import Kernel, Product
from satalign.model import Trace
from satalign.steps import Steps

PROOF = "shortest path in the synchronous product"

_PER_COLUMN = 3  # work of the search before the layered equation is worth solving
_FIRST_BEAM, _WIDENINGS = 3000, 12
_RARELY = 5  # work of the search for each unit of a helper's

# A helper yields its own work, and how much the search is to do before its next step.
_Helper = Generator[tuple[int, float], None, None]


class SearchEngine(Engine):
    """Exact on every system on which finitely many states are estimated below the optimum."""

    learns = falls_back = True

    def estimate(self, trace: Trace, deadline: Deadline) -> Estimate:
        work = 50 + 10 * len(trace) + len(self.system.transitions)
        return Estimate(work, "it needs neither a formula nor all markings")

    @cached_property
    def _kernel(self) -> Kernel:
        return Kernel(self.facts, exact=False)

    @cached_property
    def _exact_kernel(self) -> Kernel:
        return Kernel(self.facts, exact=True)

    def steps(self, progress: Progress) -> Steps[str | None]:
        try:
            return (yield from _Attempt(self, self._kernel, progress).steps())
        except OverflowError:
            return (yield from _Attempt(self, self._exact_kernel, progress).steps())


class _Attempt:
    def __init__(self, engine: SearchEngine, kernel: Kernel, progress: Progress) -> None:
        self._engine, self._kernel, self._progress = engine, kernel, progress
        self._room = engine.settings.memory << 20
        self._product = Product(kernel, progress.trace)

    def steps(self) -> Steps[str | None]:
        progress = self._progress
        yield 30 + 2 * len(progress.trace)
        if (yield from self._search()):
            return None
        # Better estimates may yet let a new search fit into the memory.
        del self._product
        known = len(progress.equations.potentials)
        yield from progress.equations.layered()
        if len(progress.equations.potentials) > known:
            self._product = Product(self._kernel, progress.trace)
            if (yield from self._search()):
                return None
        return "memory limit"

    def _search(self) -> Steps[bool]:
        """Return `False` if the memory ran out."""
        progress, product = self._progress, self._product
        size = len(progress.facts.system.transitions)
        due = {self._raise_estimates(): 150.0 + size, self._find_alignments(): _FIRST_BEAM + size}
        searched = 0
        while product.bytes <= self._room:
            helper = min(due, key=due.__getitem__)
            if due[helper] <= searched:
                work, pause = next(helper, (0, math.inf))
                due[helper] = searched + pause
            else:
                product.take(progress)
                product.ceiling = progress.wanted
                work = product.advance(due[helper] - searched, self._room)
                searched += work
                progress.stats["states"] = product.search.count
                progress.prove(product.search.bound, PROOF)
                if product.found:
                    progress.find(tuple(product.moves()), product.price)
                elif product.ended and progress.wanted == math.inf:
                    raise progress.facts.unreachable("no firing sequence leads to it")
                elif product.ended:
                    progress.prove(progress.wanted, PROOF)
                if product.ended:
                    return True
            yield work
        return False

    def _raise_estimates(self) -> _Helper:
        """Solve equations for recent states, and ever more rarely while that gains nothing."""
        equations, search = self._progress.equations, self._product.search
        if equations.potentials:  # those of the first traces may be enough
            yield 20 * len(equations.potentials), 500
        yield from _paced(equations.plain(), 0)
        patience, waited = 500.0, 0.0
        while (
            waited < 20_000
            or (size := equations.layered_size()) is None
            or (waited < _PER_COLUMN * size)
        ):
            yield 0, patience
            waited += patience
            known = len(equations.potentials)
            yield from _paced(equations.raise_plain(*search.latest()), 1)
            patience *= 1.1 if len(equations.potentials) > known else 2
        yield from _paced(equations.layered(), 0.25)
        patience = 4.0 * size
        while True:
            yield 0, patience
            known = len(equations.potentials)
            yield from _paced(equations.raise_layered(*search.latest()), 0.5)
            patience *= 1.1 if len(equations.potentials) > known else 3

    def _find_alignments(self) -> _Helper:
        """Ever wider beams. Where they gain nothing, a receding horizon."""
        kernel, progress, memory = self._kernel, self._progress, self._room // 8
        for doublings in range(_WIDENINGS if progress.trace else 0):
            before = progress.price
            yield from _paced(beam(kernel, progress, 32 << doublings, memory), _RARELY)
            if progress.price == before and progress.threshold is None and doublings % 2:
                yield from _paced(progress.skip_everything(self._engine, 4000 << doublings), 1)
                window = 6 + 2 * doublings
                if window < len(progress.trace):
                    steps = receding_horizon(kernel, progress, window, memory)
                    yield from _paced(steps, 1 if doublings == 1 else _RARELY)


def _paced(steps: Iterable[int], ratio: float) -> _Helper:
    for work in steps:
        yield work, work * ratio
