"""Solve bounded formulas until one is complete, or a lower bound meets the best alignment."""

import math
from collections import Counter

from satalign.analysis.facts import Facts
from satalign.analysis.rounds import is_safe_and_acyclic, place_bounds, rounds_within
from satalign.deadline import NEVER, Deadline, ExhaustedError
from satalign.encoding.bounded import Formula
from satalign.encoding.cnf import Cnf
from satalign.encoding.formula import block_formula, enough_rounds, growing_formula, order_formula
from satalign.encoding.order import repeats_labels
from satalign.encoding.rounds import RoundsFormula
from satalign.engines.interface import Engine, Outcome, Settings
from satalign.engines.lower_bounds import LowerBounds
from satalign.engines.sat.maxsat import Minimiser
from satalign.engines.sat.solver import NATIVE, LiveSolver, solver_name
from satalign.errors import InputError, NotApplicableError
from satalign.model import Alignment, Move, Trace

_BYTES_PER_CLAUSE = 300  # as a tuple, in the solver, and its share of the variables
# Without a time limit, deepening ends here unless a complete bound is in sight.
_LAST_BOUND, _IN_SIGHT = 64, 1024
_PATIENCE = 1000  # conflicts
_QUOTA_CONFLICTS = 50_000


class SatEngine(Engine):
    """Applies to every system. docs/encoding.md says when its answers are proved."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        self.solver = solver_name(settings.solver)
        if settings.encoding not in (None, "order", "rounds"):
            raise InputError(f"unknown encoding {settings.encoding!r}; choose order or rounds")
        if settings.encoding == "order":
            if settings.bound is not None:
                raise InputError("the order encoding has no bound to fix")
            if not is_safe_and_acyclic(facts, NEVER):
                raise NotApplicableError("the order encoding needs a safe, acyclic system")

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        return _Attempt(self, trace, deadline, threshold).run()


class _Attempt:
    """The work on one trace: the best alignment and the best lower bound so far."""

    def __init__(
        self, engine: SatEngine, trace: Trace, deadline: Deadline, threshold: int | None
    ) -> None:
        self.engine, self.facts, self.settings = engine, engine.facts, engine.settings
        self.trace, self.deadline, self.threshold = trace, deadline, threshold
        self.bounds = LowerBounds(self.facts, self.settings, trace, deadline)
        self.least = self.bounds.price
        self.moves: Alignment | None = None
        self.price: float = math.inf
        self.live: tuple[Formula, LiveSolver] | None = None
        self.skipped = False
        self.stats = Counter[str]()

    @property
    def wanted(self) -> float:
        """Only alignments cheaper than this would change the answer."""
        return min(self.price, math.inf if self.threshold is None else self.threshold + 1)

    @property
    def settled(self) -> bool:
        within = self.threshold is not None and self.price <= self.threshold
        return within or self.bounds.price >= self.wanted

    def run(self) -> Outcome:
        limit = None
        try:
            if self.settings.bound is not None or not self._solve_complete():
                limit = self._deepen()
        except ExhaustedError as exhausted:
            limit = str(exhausted)
        finally:
            self._release()
        try:
            while not self.settled and self.bounds.climb():
                pass
        except ExhaustedError as exhausted:
            limit = str(exhausted)
        limit = None if self.settled else limit
        return Outcome(self.moves, self.bounds.price, self.bounds.proof, limit, dict(self.stats))

    def _cnf(self, *, quotas: bool = True) -> Cnf:
        room = (self.settings.memory << 20) // _BYTES_PER_CLAUSE
        return Cnf(room, self.deadline, native=quotas and self.engine.solver in NATIVE)

    def _solve_complete(self) -> bool:
        """Solve a formula that is complete for the system's class, if there is one."""
        if self.settings.encoding != "rounds":
            self._ask_for_fit()
            if self.settled or self._solve_order(self.wanted) is not None:
                return True
        formula = block_formula(self.facts, self.trace, self._cnf())
        if formula is not None:
            self._minimise(formula, self.wanted)
        return formula is not None

    def _ask_for_fit(self) -> None:
        """With repeated labels, a far smaller formula decides whether nothing need deviate."""
        if repeats_labels(self.facts, self.trace):
            lower = self._solve_order(self.least + 1, tight=True)
            # A threshold can stop the solver early, so finding no fit does not refute one.
            if lower is not None and lower > self.least:
                self.bounds.offer(self.least + 1, "no run of a safe acyclic system fits")

    def _solve_order(self, below: float, *, tight: bool = False) -> float | None:
        """Minimise in the order encoding; `None` if that does not apply.

        Quotas are quick, but a hard matching needs the extra variables that clauses bring.
        """
        formula = order_formula(self.facts, self.trace, self._cnf(), tight=tight)
        if formula is None:
            return None
        if not (formula.cnf.native and repeats_labels(self.facts, self.trace)):
            return self._minimise(formula, below)
        lower = self._minimise(formula, below, _QUOTA_CONFLICTS)
        if self.settled or lower >= below:
            return lower
        self._release()
        formula = order_formula(self.facts, self.trace, self._cnf(quotas=False), tight=tight)
        assert formula is not None
        return self._minimise(formula, below)

    def _deepen(self) -> str | None:
        """Double the rounds per gap until the answer is settled; return what stopped it if not."""
        facts, fixed = self.facts, self.settings.bound
        bounded = place_bounds(facts, self.deadline) is not None
        formula: RoundsFormula | None = None
        bound = 1 if fixed is None else fixed
        if fixed is None and self.threshold is not None:
            bound = 0 if rounds_within(facts, self.least, self.threshold) == 0 else 1
        while not self.settled:
            if formula is None or not bounded or not self.settings.incremental:
                self._release()
                formula = growing_formula(facts, self.trace, self._cnf(), bound)
            else:
                formula.deepen(bound)
            lower = self._minimise(formula, self.wanted)
            if self.settled:
                break
            enough, proof = self._enough(lower) if bounded else (math.inf, "")
            if bound >= enough:
                self._prove(lower, proof)
                break
            if fixed is not None:
                return f"the bound {fixed} is not known to be complete"
            if enough > 4 * bound + 4:
                self.bounds.climb()
            if (
                bound >= _LAST_BOUND
                and enough > _IN_SIGHT
                and self.deadline.remaining() == math.inf
            ):
                return f"no complete bound is in sight after {bound} rounds"
            bound = int(min(enough, max(1, 2 * bound)))
        return None

    def _enough(self, lower: float) -> tuple[float, str]:
        """The rounds after which a formula with no model below `lower` rules out all others."""
        known: list[tuple[float, str]] = [(math.inf, "")]
        if lower < math.inf:
            rounds = rounds_within(self.facts, self.least, int(lower) - 1)
            if rounds is not None:
                known.append(
                    (
                        rounds,
                        f"no model move is free, so {rounds} rounds hold all cheaper alignments",
                    )
                )
        known.append(enough_rounds(self.facts, self.deadline) or known[0])
        return min(known)

    def _minimise(self, formula: Formula, below: float, conflicts: float = math.inf) -> float:
        """Improve on the best alignment; return a price that no model of the formula is below."""
        if self.live is None or self.live[0] is not formula:
            self._release()
            self.live = formula, LiveSolver(self.engine.solver, formula.cnf)
        solver = self.live[1]
        minimiser = Minimiser(formula, solver)
        patience, best = solver.conflicts + _PATIENCE, None
        try:
            for _ in minimiser.steps() if minimiser.lower < below else ():
                if minimiser.price < self.price:
                    best, self.price = minimiser.model, minimiser.price
                if self.settled or minimiser.lower >= below or solver.conflicts > conflicts:
                    break
                if solver.conflicts > patience:
                    patience += _PATIENCE
                    self._skip_everything()
                    # Counting is hard for the solver, and easy for the other lower bounds.
                    if formula.assumptions:
                        self.bounds.climb()
        finally:
            if best is not None:
                self.moves = formula.decode(best)
            if formula.proof is not None:
                self._prove(minimiser.lower, formula.proof)
        return min(minimiser.lower, below)

    def _skip_everything(self) -> None:
        """Have at least this to show at a time limit: log moves, and then any run."""
        if self.price == math.inf and self.trace and self.threshold is None and not self.skipped:
            self.skipped = True
            dearest = self.facts.prices.dearest << 64  # a threshold that any run is within
            run = _Attempt(self.engine, (), self.deadline, dearest)
            if (moves := run.run().moves) is not None:
                self.moves = tuple(Move(activity, None) for activity in self.trace) + moves
                self.price = sum(map(self.facts.prices.log, self.trace)) + run.price

    def _prove(self, lower: float, proof: str) -> None:
        if lower == math.inf:
            raise self.facts.unreachable(f"the formula has no model, and {proof}")
        self.bounds.offer(int(lower), proof)

    def _release(self) -> None:
        if self.live is not None:
            solver, self.live = self.live[1], None
            counts = solver.statistics()
            for size in ("variables", "clauses"):
                self.stats[size] = max(self.stats[size], counts.pop(size))
            self.stats.update(counts)
            solver.close()
