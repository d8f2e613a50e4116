"""Integer markings in Z3: the layered marking equation, split into ever more rounds."""

import math

from satalign.analysis.rounds import complete_rounds, place_bounds
from satalign.analysis.schedule import round_order
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.equations import ACYCLIC, Layers, Rounds, Step
from satalign.encoding.linear import Row, spell
from satalign.engines.interface import Engine, Estimate, Progress
from satalign.engines.sat.deepening import Deepening
from satalign.model import Trace
from satalign.solvers.z3 import Z3Solver
from satalign.steps import Steps, at_most

EQUATION = "lower bound from one marking equation per gap, in integers"

# With neither a complete bound nor a timeout, nothing else would end one call to the solver.
_OPEN_EFFORT = 4_000  # per variable, in Z3's own units, which are the same on every machine
_MANY_TOKENS = 32  # on one place or arc, from where unary counters swell
_EQUATIONS = 1_000_000  # work on them before the first formula


class SmtEngine(Engine):
    """Applies to every system. The formula's size does not depend on the numbers of tokens."""

    def estimate(self, trace: Trace, deadline: Deadline) -> Estimate:
        work = 20_000 + 100 * (len(trace) + 1) * len(self.system.transitions)
        work += 2 * len(self.system.transitions) * len(self.system.places)  # to bound the places
        if self.system.most_tokens >= _MANY_TOKENS:
            return Estimate(work, "the net has many tokens, which integers hold best")
        return Estimate(work, "integers decided what fractions and clauses did not", 0.125)

    def steps(self, progress: Progress) -> Steps[str | None]:
        return _Attempt(self, progress).steps()


class _Attempt(Deepening):
    def steps(self) -> Steps[str | None]:
        try:
            yield from at_most(self.progress.equations.layered(), _EQUATIONS)
            return (yield from self._solve())
        except ExhaustedError as limit:
            self.deadline.check()
            yield from self.raise_bound()
            return str(limit)

    def complete(self) -> tuple[int, str] | None:
        return (1, ACYCLIC) if self._acyclic else complete_rounds(self.facts, self.deadline)

    def _solve(self) -> Steps[str | None]:
        system, deadline = self.facts.system, self.deadline
        self._acyclic = system.topological_order is not None and self.settings.bound != 0
        endless = deadline.remaining() == math.inf and not (self.complete() and all(system.preset))
        capacities = place_bounds(self.facts, deadline)
        layers = Layers(
            self.facts, self.trace, deadline, ceiling=self.progress.threshold, capacities=capacities
        )
        self._program = layers.program
        effort = _OPEN_EFFORT * (1000 + len(layers.program.names)) if endless else None
        self._solver = Z3Solver(layers.program, deadline, self.settings.memory, effort)
        self._rounds = Rounds(layers, round_order(system))
        try:
            if not self._acyclic:
                return (yield from self.deepen())
            yield from self._minimise(layers.steps(), None)  # the layers are one complete round
            return None
        finally:
            self.progress.stats |= self._solver.stats() | {
                "rounds": max(int(self._acyclic), self._rounds.depth)
            }

    def minimise(self, rounds: int) -> Steps[float | None]:
        self._rounds.deepen(rounds, self.deadline)
        links = self._solver.switch(self._rounds.links())
        return (yield from self._minimise(self._rounds.steps(), links))

    def _minimise(self, steps: list[Step], links: str | None) -> Steps[float]:
        """Go on until these rounds hold no alignment that is wanted."""
        progress, solver = self.progress, self._solver
        floor, lucky = 0, True
        while (floor := max(floor, progress.lower)) < progress.wanted:
            # First any alignment, then one at the lower bound, which is often tight; then halve.
            ceiling = None if progress.wanted == math.inf else int(progress.wanted) - 1
            if progress.moves is not None and progress.threshold is None and ceiling is not None:
                ceiling, lucky = floor if lucky else (floor + ceiling) // 2, False
            switches = [] if links is None else [links]
            if ceiling is not None:
                switches.append(solver.switch([Row(self._program.prices, "<=", ceiling)]))
            values = yield from solver.solve(switches, pausing=not self.engine.alone)
            if values is not None:
                progress.find(spell(steps, values), self._program.price(values))
            elif links is None or not solver.blames(links):
                refuted = math.inf if ceiling is None else ceiling + 1
                progress.prove(refuted, ACYCLIC if links is None else EQUATION)
            elif ceiling is None:
                return math.inf
            else:
                floor = ceiling + 1
            yield 0
        return progress.wanted
