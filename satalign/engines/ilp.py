"""The marking equation as an integer program, one per gap between events, solved by HiGHS.

HiGHS finds the alignments. Its lower bound is in floating point, so exact methods confirm it.
"""

import math
from contextlib import closing, suppress

from satalign.analysis.facts import Facts
from satalign.analysis.rounds import is_safe_and_acyclic
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.equations import Layers
from satalign.encoding.linear import spell, terms_within
from satalign.engines.interface import Engine, Estimate, Progress, Settings
from satalign.engines.registry import engine_class
from satalign.errors import NotApplicableError
from satalign.model import Trace
from satalign.processes.calls import DiedError
from satalign.solvers.highs import minimise
from satalign.steps import Steps, at_most

UNCONFIRMED = "floating-point optimum of the layered marking equation, not confirmed exactly"

# HiGHS takes a value within a millionth of an integer for that integer. Multiplied by a
# larger price or weight, the difference could pass for a whole unit.
LARGEST = 500_000
# An unconfirmed bound counts only if no arc weight, and no price or token count, is above these.
SMALL_WEIGHT, SMALL = 4, 100
_CONFIRMING = 300_000  # work, before such a bound is taken unconfirmed
_FALLBACK = 100_000  # work on any run at all, if HiGHS has no alignment by then


class IlpEngine(Engine):
    """Exact on acyclic systems, safe or not."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        system = self.system
        if system.topological_order is None:
            raise NotApplicableError("engine ilp needs an acyclic net, and this net has a cycle")
        weight = max((w for arcs in (*system.preset, *system.postset) for _, w in arcs), default=0)
        tokens = max((*system.initial, *system.final), default=0)
        for what, largest in (
            ("costs, as multiples of their common unit,", self.prices.dearest),
            ("arc weights", weight),
            ("token counts", tokens),
        ):
            if largest > LARGEST:
                raise NotApplicableError(
                    f"engine ilp computes in floating point and needs {what} of at most "
                    f"{LARGEST:,}; engine smt is exact at any size"
                )
        small = weight <= SMALL_WEIGHT and max(tokens, self.prices.dearest) <= SMALL
        self._trusted = small and not settings.exact

    def estimate(self, trace: Trace, deadline: Deadline) -> Estimate:
        work = 50_000 + 10 * (len(trace) + 1) * len(self.system.transitions)
        reason = "the net is acyclic, so the layered marking equation is exact"
        return Estimate(work, reason, 1.0 if self._trusted else 0.5)

    def steps(self, progress: Progress) -> Steps[str | None]:
        yield from progress.equations.plain()
        proposed = yield from self._propose(progress)
        if self._trusted and proposed is not None and progress.wanted <= proposed < math.inf:
            with suppress(ExhaustedError), closing(self._confirm(progress)) as confirming:
                yield from at_most(confirming, _CONFIRMING)
            progress.prove(progress.wanted, UNCONFIRMED)
        elif self.alone:  # beside other engines, those are at it already
            return (yield from self._confirm(progress))
        return "floating-point precision"

    def _propose(self, progress: Progress) -> Steps[float | None]:
        """Find alignments, and return HiGHS's lower bound on the wanted ones."""
        threshold = progress.threshold
        ceiling = threshold if threshold is not None and threshold <= LARGEST else None
        layers = Layers(
            self.facts,
            progress.trace,
            progress.deadline,
            ceiling=ceiling,
            room=terms_within(self.settings.memory),
        )
        yield 5 * len(layers.program.names)
        progress.stats |= layers.program.size()
        bound = None
        # Presolving is behind most crashes. And "no solution" has no witness to replay.
        for presolve in (True, False):
            with suppress(DiedError):
                bound = yield from self._solve(progress, layers, ceiling is not None, presolve)
                if bound < math.inf:
                    # The margin absorbs rounding, and costs nothing near an integer.
                    return math.ceil(bound * (1 - 1e-10) - 0.1)
        return ceiling + 1 if bound is not None and ceiling is not None else None

    def _solve(
        self, progress: Progress, layers: Layers, any_will_do: bool, presolve: bool
    ) -> Steps[float]:
        program, bound, spent = layers.program, 0.0, 0
        reports = minimise(program, progress.deadline, any_will_do=any_will_do, presolve=presolve)
        with closing(reports):
            for work, (values, bound, nodes) in reports:  # noqa: B007
                progress.stats["nodes"] = nodes
                if values is not None and program.price(values) < progress.price:
                    progress.find(spell(layers.steps(), values), program.price(values))
                yield work
                if spent < _FALLBACK <= (spent := spent + work):
                    yield from progress.skip_everything(self, 10 * _FALLBACK)
        return bound

    def _confirm(self, progress: Progress) -> Steps[str | None]:
        """Refute the next lower price by checked duals, or else by SAT or Z3."""
        yield from at_most(progress.equations.layered(), _CONFIRMING // 2)
        name = "sat" if is_safe_and_acyclic(self.facts, progress.deadline) else "smt"
        settings = Settings(memory=self.settings.memory)
        exact = engine_class(name).entrant(self.facts, settings, progress.deadline)
        return (yield from exact.steps(progress))
