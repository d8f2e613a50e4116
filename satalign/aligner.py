"""From a model and a trace to a checked result."""

import math
from collections.abc import Iterable, Sequence
from typing import TypedDict, Unpack

from satalign.analysis.facts import Facts
from satalign.checker import Checker
from satalign.deadline import Deadline, ExhaustedError
from satalign.engines.interface import EVENTS, Outcome, Settings
from satalign.engines.registry import create
from satalign.errors import CheckError, InputError, UnreachableError
from satalign.formats.objects import as_system
from satalign.model import (
    STANDARD,
    Align,
    Costs,
    Decision,
    Member,
    MinCostReach,
    Problem,
    Result,
    Trace,
    firing_sequence,
)
from satalign.model.alignment import as_trace
from satalign.model.costs import CostLike, as_cost


class Options(TypedDict, total=False):
    """The keywords that tune the engines; docs/engines.md describes them."""

    solver: str | None
    bound: int | None
    encoding: str | None
    incremental: bool
    memory: int
    expected: Sequence[Trace] | None


class Aligner:
    """Aligns any number of traces with one model, which is analysed only once.

    >>> from satalign.model import sequence
    >>> aligner = Aligner(sequence("a", "b"))
    >>> [aligner.align(trace).cost for trace in ("ab", "ba")]
    [0, 2]
    """

    def __init__(
        self,
        model: object,
        *,
        engine: str = "auto",
        costs: Costs | None = None,
        timeout: float | None = None,
        **options: Unpack[Options],
    ) -> None:
        if timeout is not None and not timeout > 0:
            raise InputError(f"the timeout must be a positive number of seconds: {timeout}")
        self.system = as_system(model)
        self.costs = STANDARD if costs is None else costs
        self.costs.validate(self.system.net)
        self._name, self._timeout = engine, timeout
        self._facts = Facts(self.system, self.costs)
        self._engine = create(engine, self._facts, Settings(**options))
        self._checker = Checker(self.system, self.costs)

    def align(self, trace: Iterable[str], *, threshold: CostLike | None = None) -> Result:
        """Find an optimal alignment; given a threshold, do only enough to settle `within`."""
        trace, prices = as_trace(trace), self._facts.prices
        ceiling = None
        if threshold is not None:
            ceiling = math.floor(as_cost(threshold, "the threshold") * prices.scale)
        try:
            outcome = self._engine.solve(trace, Deadline(self._timeout), ceiling)
        except ExhaustedError as limit:
            least = sum(map(self._facts.least_price, trace))
            outcome = Outcome(None, least, EVENTS, str(limit))
        moves, price, proof, stopped, stats, choice = outcome
        engine, reason = choice or (self._name, None)
        cost = None if moves is None else self._checker.cost(trace, moves)
        bound = prices.cost(price)
        if cost is not None and cost < bound:
            raise CheckError(f"engine {engine} claims a lower bound of {bound}, but found {cost}")
        if cost == bound:
            stopped = None
        return Result(self.system, trace, moves, cost, bound, engine, proof, stopped, reason, stats)


def align(
    model: object,
    trace: Iterable[str],
    *,
    engine: str = "auto",
    costs: Costs | None = None,
    timeout: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Find an optimal alignment of one trace with a system, a process tree or a POWL model."""
    events = as_trace(trace)
    options.setdefault("expected", [events])
    return Aligner(model, engine=engine, costs=costs, timeout=timeout, **options).align(events)


def decide(
    problem: Problem,
    *,
    engine: str = "auto",
    timeout: float | None = None,
    **options: Unpack[Options],
) -> Decision:
    """Answer Align, Member, Reach or MinCostReach.

    Align presumes a reachable final marking; for the others an unreachable one is a plain no.

    >>> from satalign.model import trace_system
    >>> decide(Member(trace_system("ab"), "ab")).witness
    ('t1', 't2')
    """
    question = _as_align(problem)
    options.setdefault("expected", [question.trace])
    aligner = Aligner(
        question.system, engine=engine, costs=question.costs, timeout=timeout, **options
    )
    try:
        result = aligner.align(question.trace, threshold=question.threshold)
    except UnreachableError as proof:
        if isinstance(problem, Align):
            raise
        return Decision(False, None, str(proof), engine)
    answer = result.within(question.threshold)
    if answer and result.moves is not None:
        witness = result.moves if isinstance(problem, Align) else firing_sequence(result.moves)
        proved = "the witness replays"
        return Decision(True, witness, proved, result.engine, result.cost, reason=result.reason)
    limit = result.limit if answer is None else None
    return Decision(answer, None, result.proof, result.engine, limit=limit, reason=result.reason)


def _as_align(problem: Problem) -> Align:
    if isinstance(problem, Align):
        return problem
    if isinstance(problem, Member):
        return Align(problem.system, problem.trace)
    if not isinstance(problem, MinCostReach):
        problem = MinCostReach(problem.system, {})
    return Align(problem.system, (), problem.threshold, problem.move_costs())
