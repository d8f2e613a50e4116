"""Integer markings in Z3: the layered marking equation, split into ever more rounds."""

import math
from collections.abc import Iterator

from satalign.analysis.rounds import complete_rounds, place_bounds, round_order, rounds_within
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.equations import ACYCLIC, Layers, Rounds, Step
from satalign.encoding.linear import Row, spell
from satalign.engines.interface import Engine, Outcome
from satalign.engines.lower_bounds import LowerBounds
from satalign.engines.z3_solver import Z3Solver
from satalign.model import Alignment, Trace

EQUATION = "lower bound from one marking equation per gap, in integers"

# With neither a complete bound nor a timeout, nothing else would end the deepening.
_OPEN_ROUNDS = 64
_OPEN_EFFORT = 4_000  # per variable, in Z3's own units, which are the same on every machine


class SmtEngine(Engine):
    """Applies to every system. The formula's size does not depend on the numbers of tokens."""

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        attempt = _Attempt(self, trace, deadline, threshold)
        try:
            limit = attempt.deepen()
        except ExhaustedError as error:
            limit = str(error)
        attempt.climb()
        bounds, stats = attempt.bounds, attempt.stats()
        stopped = None if attempt.settled else limit
        return Outcome(attempt.moves, bounds.price, bounds.proof, stopped, stats)


class _Attempt:
    """The work on one trace: `moves` comes down and `bounds` goes up, until they meet."""

    def __init__(
        self, engine: Engine, trace: Trace, deadline: Deadline, threshold: int | None
    ) -> None:
        self._facts, self._fixed = engine.facts, engine.settings.bound
        self._memory = engine.settings.memory
        self._trace, self._deadline, self._threshold = trace, deadline, threshold
        self.bounds = LowerBounds(engine.facts, engine.settings, trace, deadline)
        self._events = self.bounds.price
        self.moves: Alignment | None = None
        # Only alignments up to this price are still of interest; any, for `None`.
        self._wanted = threshold
        self._solver: Z3Solver | None = None
        self._depth = 0

    @property
    def settled(self) -> bool:
        if self._threshold is not None and self.moves is not None:
            return True
        return self._wanted is not None and self.bounds.price > self._wanted

    def stats(self) -> dict[str, int]:
        return {} if self._solver is None else self._solver.stats() | {"rounds": self._depth}

    def climb(self, rungs: float = math.inf) -> None:
        """Try further lower bounds, while they are of use."""
        try:
            while rungs and not self.settled and not self._deadline.expired():
                rungs = rungs - 1 if self.bounds.climb() else 0
        except ExhaustedError:
            pass

    def deepen(self) -> str:
        """Solve with more and more rounds. Returns what ended that, if it was not a proof."""
        system, deadline = self._facts.system, self._deadline
        acyclic = system.topological_order is not None and self._fixed != 0
        complete = (1, ACYCLIC) if acyclic else complete_rounds(self._facts, deadline)
        endless = deadline.remaining() == math.inf and (complete is None or not all(system.preset))
        capacities = place_bounds(self._facts, deadline)
        layers = Layers(
            self._facts, self._trace, deadline, ceiling=self._threshold, capacities=capacities
        )
        self._program = layers.program
        effort = _OPEN_EFFORT * (1000 + len(layers.program.names)) if endless else None
        self._solver = solver = Z3Solver(layers.program, deadline, self._memory, effort)
        self.climb(2)
        if acyclic:  # the layers are that one round
            self._depth = 1
            self._minimise(solver, layers.steps(), None)
            self._conclude(complete)
            return ""
        rounds = Rounds(layers, round_order(system))
        for depth in self._depths(complete[0] if complete else _OPEN_ROUNDS if endless else None):
            if self.settled:
                break
            rounds.deepen(depth, deadline)
            self._depth = depth
            self._minimise(solver, rounds.steps(), solver.switch(rounds.links()))
            self._conclude(complete)
            if complete is None or complete[0] > 2 * depth:
                self.climb(1)
        return f"bound of {self._depth} rounds"

    def _depths(self, deepest: int | None) -> Iterator[int]:
        if self._fixed is not None:
            yield self._fixed
            return
        depth = 1
        while deepest is None or depth < deepest:
            yield depth
            depth *= 2
        yield deepest

    def _minimise(self, solver: Z3Solver, steps: list[Step], links: str | None) -> None:
        """Go on until these rounds hold no alignment that is wanted, or the matter is settled."""
        floor, lucky = 0, True
        while not self.settled:
            floor = max(floor, self.bounds.price)
            if self._wanted is not None and floor > self._wanted:
                return
            # First any alignment, then one at the lower bound, which is often tight; then halve.
            ceiling = self._wanted
            if self.moves is not None and ceiling is not None:
                ceiling, lucky = floor if lucky else (floor + ceiling) // 2, False
            switches = [] if links is None else [links]
            if ceiling is not None:
                switches.append(solver.switch([Row(self._program.prices, "<=", ceiling)]))
            values = solver.solve(switches)
            if values is not None:
                self.moves, self._wanted = spell(steps, values), self._program.price(values) - 1
                continue
            if links is None or not solver.blames(links):
                self._refute(ceiling, ACYCLIC if links is None else EQUATION)
            if ceiling is None:
                return
            floor = ceiling + 1

    def _conclude(self, complete: tuple[int, str] | None) -> None:
        """The rounds hold no wanted alignment. If they are enough, there is none at all."""
        if self.settled:
            return
        if complete is not None and self._depth >= complete[0]:
            self._refute(self._wanted, complete[1])
        elif self._wanted is not None:
            enough = rounds_within(self._facts, self._events, self._wanted)
            if enough is not None and self._depth >= enough:
                proof = f"no model move is free, so {enough} rounds hold every cheaper alignment"
                self._refute(self._wanted, proof)

    def _refute(self, ceiling: int | None, proof: str) -> None:
        """Record that no alignment of any length is within the ceiling."""
        if ceiling is None:
            raise self._facts.unreachable(f"no run exists ({proof})")
        self.bounds.offer(ceiling + 1, proof)
