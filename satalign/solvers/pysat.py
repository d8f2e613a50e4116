"""One live SAT solver, run in slices so that a deadline or Ctrl-C can stop it."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from itertools import starmap
from typing import TYPE_CHECKING, Any

import pysolvers
from pysat.solvers import Solver

from satalign.errors import InputError

if TYPE_CHECKING:
    from satalign.encoding.cnf import Cnf

# Those with assumptions, cores and conflict budgets: the prefix of their functions in `pysolvers`,
# and the attribute that holds the native solver. The default comes first; Glucose heeds a budget
# only at its restarts, which can be seconds apart.
SOLVERS = {
    "minicard": ("minicard", "minicard"),
    "minisat22": ("minisat22", "minisat"),
    "glucose4": ("glucose41", "glucose"),
    "glucose42": ("glucose421", "glucose"),
    "maplechrono": ("maplechrono", "maplesat"),
    "cadical153": ("cadical153", "cadical"),
    "cadical195": ("cadical195", "cadical"),
    "cadical300": ("cadical300", "cadical"),
}
NATIVE = {"minicard"}  # those that take "at most k of these" as one constraint
_ALIASES = {"glucose": "glucose4", "minisat": "minisat22", "cadical": "cadical195"}
_WORK = 100_000_000  # conflicts times clauses in one slice
_LARGE = 100_000  # clauses, from where even a few conflicts can take seconds
_BATCH = 200_000  # clauses to load between two looks at the clock


def solver_name(wanted: str | None) -> str:
    name = (wanted or next(iter(SOLVERS))).lower()
    name = _ALIASES.get(name, name)
    if name not in SOLVERS:
        why = "takes no assumptions" if name.startswith("kissat") else "is not known"
        raise InputError(f"the SAT solver {wanted!r} {why}; choose one of {', '.join(SOLVERS)}")
    return name


class LiveSolver:
    """Follows a growing formula, and keeps what it has learnt."""

    def __init__(self, name: str, cnf: Cnf) -> None:
        self._solver, self._cnf = Solver(name=name), cnf
        prefix, attribute = SOLVERS[name]
        native = getattr(self._solver.solver, attribute)
        # PySAT's wrapper has the solver trap Ctrl-C and jump out of its own stack, which can crash
        # the process. Called directly it leaves the signal to Python, at the end of the slice.
        self._cadical = attribute == "cadical"
        self._solve = partial(getattr(pysolvers, f"{prefix}_solve_lim"), native)
        self._add = partial(getattr(pysolvers, f"{prefix}_add_cl"), native)
        if cnf.native:
            self._limit = partial(getattr(pysolvers, f"{prefix}_add_am"), native)
        self.calls = 0

    def attempt(self, assumptions: Sequence[int]) -> bool | None:
        """Solve for one slice; `None` if that was not enough."""
        cnf, inner = self._cnf, self._solver.solver
        self._load()
        cnf.deadline.check()
        self.calls += 1
        inner.conf_budget(min(5000, max(50, _WORK // len(cnf))))
        if self._cadical:
            answer = (None, True, False)[self._solve(assumptions, 0)]  # it gives 0, 1 or -1
        elif len(cnf) < _LARGE:
            answer = self._solve(assumptions, 0, 0)
        else:
            answer = self._solve_watched(assumptions)
        inner.status, inner.prev_assumps = answer, assumptions
        return answer if answer is None else bool(answer)

    def _load(self) -> None:
        clauses, quotas = self._cnf.take()
        for start in range(0, len(clauses), _BATCH):
            deque(map(self._add, clauses[start : start + _BATCH]), maxlen=0)
            self._cnf.deadline.check()
        for start in range(0, len(quotas), _BATCH):
            deque(starmap(self._limit, quotas[start : start + _BATCH]), maxlen=0)
            self._cnf.deadline.check()

    def _solve_watched(self, assumptions: Sequence[int]) -> Any:
        """Solve in a thread, so that this one can interrupt the slice."""
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(self._solve, assumptions, 0, 1)
            try:
                while not wait([solving], timeout=0.05).done:
                    self._cnf.deadline.check()
            except BaseException:
                self._solver.interrupt()
                raise
            return solving.result()

    def model(self) -> list[int]:
        """One literal per variable; those that no clause mentions are false."""
        model: list[int] = self._solver.get_model() or []
        return model + [-v for v in range(len(model) + 1, self._cnf.variables + 1)]

    def core(self) -> list[int]:
        """Assumptions that cannot hold together; none if the clauses alone are contradictory."""
        return self._solver.get_core() or []

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def work(self) -> int:
        """All that it has done so far, the writing of the formula included."""
        calls = self.calls * (50 + self._cnf.variables // 40)
        done = self._solver.accum_stats()
        return 2 * len(self._cnf) + calls + int(done["propagations"] // 10 + 40 * done["conflicts"])

    def statistics(self) -> dict[str, int]:
        size = {"variables": self._cnf.variables, "clauses": len(self._cnf), "calls": self.calls}
        return size | dict(self._solver.accum_stats())

    def close(self) -> None:
        self._solver.delete()


def refute(clauses: Sequence[Sequence[int]]) -> list[str] | None:
    """The steps of a DRAT proof, or `None` if the clauses are satisfiable."""
    with Solver("cadical195", clauses, with_proof=True) as solver:
        satisfiable = None
        while satisfiable is None:  # between slices, other threads get a turn
            solver.conf_budget(20_000)
            satisfiable = solver.solve_limited()
        return None if satisfiable else list(solver.get_proof())
