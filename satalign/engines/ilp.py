"""The marking equation as an integer program, one per gap between events, solved by HiGHS."""

import math

from satalign.analysis.facts import Facts
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.equations import Layers
from satalign.encoding.linear import Program, spell
from satalign.engines.highs import Solution, minimise
from satalign.engines.interface import Engine, Outcome, Settings
from satalign.engines.relaxation import marking_equation_bound
from satalign.errors import NotApplicableError
from satalign.model import Alignment, Move, Trace

PROOF = "optimum of the layered marking equation, which is exact on acyclic systems"
RELAXED = "marking equation"

# HiGHS takes a value within a millionth of an integer for that integer. Multiplied by a
# larger price or weight, the difference could pass for a whole unit.
LARGEST = 500_000


class IlpEngine(Engine):
    """Exact on acyclic systems, safe or not."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        system = self.system
        if system.topological_order is None:
            raise NotApplicableError("engine ilp needs an acyclic net, and this net has a cycle")
        weights = (weight for arcs in (*system.preset, *system.postset) for _, weight in arcs)
        for what, largest in (
            ("costs, as multiples of their common unit,", self.prices.dearest),
            ("arc weights", max(weights, default=0)),
            ("token counts", max((*system.initial, *system.final), default=0)),
        ):
            if largest > LARGEST:
                raise NotApplicableError(
                    f"engine ilp computes in floating point and needs {what} of at most "
                    f"{LARGEST:,}; engine smt is exact at any size"
                )
        self._run: Alignment | None = None

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        # HiGHS reports no bound unless it has a solution, so first get one of each cheaply.
        outcome = Outcome(None, marking_equation_bound(self.facts, trace, deadline), RELAXED)
        if threshold is not None and outcome.lower_bound > threshold:
            return outcome
        try:
            skipped = tuple(Move(activity, None) for activity in trace)
            outcome = outcome._replace(moves=skipped + self._any_run(deadline))
            return self._improve(outcome, trace, deadline, threshold)
        except ExhaustedError as limit:
            return outcome._replace(limit=str(limit))

    def _any_run(self, deadline: Deadline) -> Alignment:
        """Model moves from the initial to the final marking."""
        if self._run is None:
            layers = Layers(self.facts, ())
            found = _solve(layers.program, deadline, any_will_do=True)
            if found.bound == math.inf:
                raise self.facts.unreachable("the marking equation has no solution in integers")
            if found.values is None:
                raise ExhaustedError(_limit(found))
            self._run = spell(layers.steps(), found.values)
        return self._run

    def _improve(
        self, outcome: Outcome, trace: Trace, deadline: Deadline, threshold: int | None
    ) -> Outcome:
        ceiling = threshold if threshold is not None and threshold <= LARGEST else None
        layers = Layers(self.facts, trace, deadline, ceiling=ceiling)
        found = _solve(layers.program, deadline, any_will_do=ceiling is not None)
        outcome = outcome._replace(stats=layers.program.size() | {"nodes": found.nodes})
        if found.bound == math.inf:
            if ceiling is None:  # `outcome` holds a solution, so rounding has misled HiGHS
                return outcome._replace(limit=_limit(found))
            return outcome._replace(lower_bound=ceiling + 1, proof=PROOF)
        # The margin absorbs rounding, and costs nothing where the bound is near an integer.
        bound = math.ceil(found.bound * (1 - 1e-10) - 0.1)
        if bound >= outcome.lower_bound:
            outcome = outcome._replace(lower_bound=bound, proof=PROOF)
        if found.values is None:
            return outcome._replace(limit=_limit(found))
        moves = spell(layers.steps(), found.values)
        return outcome._replace(moves=moves, limit=_limit(found) if ceiling is None else None)


def _solve(program: Program, deadline: Deadline, *, any_will_do: bool) -> Solution:
    found = minimise(program, deadline, any_will_do=any_will_do)
    if found.values is None and found.finished:
        # "No solution" has no witness to replay, so it has to hold without presolving too.
        return minimise(program, deadline, any_will_do=any_will_do, presolve=False)
    return found


def _limit(found: Solution) -> str:
    return "floating-point precision" if found.finished else "time limit"
