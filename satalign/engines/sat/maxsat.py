"""Core-guided MaxSAT: the OLL algorithm (Morgado, Dodaro and Marques-Silva, 2014).

The solver assumes that nothing with a price happens. Each core of these assumptions raises the
lower bound, and is replaced by a counter whose further outputs take over the price. Counters
wait until the remaining assumptions are satisfiable, which yields alignments along the way.
"""

import math
from collections.abc import Iterator

from satalign.encoding.bounded import Formula
from satalign.encoding.cnf import FALSE, Totalizer
from satalign.solvers.pysat import LiveSolver

_STRATUM = 8  # prices within this factor of the dearest are assumed together


class Minimiser:
    """No model of the formula is cheaper than `lower`; `model` is the best, at `price`.

    These hold at every step, so the caller may stop whenever it has seen enough.
    """

    def __init__(self, formula: Formula, solver: LiveSolver) -> None:
        self._formula, self._solver = formula, solver
        self._paid: float = formula.offset
        self.price: float = math.inf
        self.model: list[int] | None = None
        self._open = {-literal: price for literal, price in formula.priced.items()}
        self._counters: dict[int, tuple[Totalizer, int]] = {}
        self._cores: list[tuple[list[int], int]] = []

    @property
    def lower(self) -> float:
        return self._paid if self._paid == math.inf else -(-self._paid // self._formula.scale)

    def steps(self) -> Iterator[None]:
        """Minimise, pausing after each call to the solver, until `lower` meets `price`."""
        solver, fixed = self._solver, self._formula.assumptions
        level, stalls = self._stratum(math.inf), 0
        while self.lower < self.price:
            answer = solver.attempt([*fixed, *(a for a, p in self._open.items() if p > level)])
            if answer is None:
                # This may take long, so now and then try to secure some alignment to show for it.
                stalls += 1
                if self.model is None and stalls.bit_count() == 1 and solver.attempt(fixed):
                    self._record()
            elif not answer:
                self._pay([a for a in solver.core() if a in self._open])
            else:
                self._record()
                if self._cores:
                    self._count_cores()
                else:
                    level = self._stratum(level)
            yield

    def _stratum(self, dearest: float) -> int:
        return max((p for p in self._open.values() if p <= dearest), default=0) // _STRATUM

    def _record(self) -> None:
        model, formula = self._solver.model(), self._formula
        paid = [price for x, price in formula.priced.items() if model[abs(x) - 1] == x]
        if (price := (formula.offset + sum(paid)) // formula.scale) < self.price:
            self.price, self.model = price, model

    def _pay(self, core: list[int]) -> None:
        if not core:
            self._paid = math.inf
            return
        price = min(self._open[a] for a in core)
        self._paid += price
        for a in core:
            self._open[a] -= price
            if not self._open[a]:
                del self._open[a]
        self._cores.append((core, price))

    def _count_cores(self) -> None:
        """One violation of each core is paid for. Charge for every further one."""
        if self.lower < self.price:
            for core, price in self._cores:
                for a in core:
                    if a in self._counters:
                        counter, count = self._counters[a]
                        self._forbid(counter, count + 1, price)
                self._forbid(Totalizer(self._formula.cnf, [-a for a in core]), 2, price)
        self._cores.clear()

    def _forbid(self, counter: Totalizer, count: int, price: int) -> None:
        if (reached := counter.at_least(count)) != FALSE:
            self._open[-reached] = self._open.get(-reached, 0) + price
            self._counters[-reached] = counter, count
