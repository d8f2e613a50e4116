"""One live Z3 solver over a program that grows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain, count, islice
from typing import TYPE_CHECKING, Any

from satalign.deadline import Deadline, ExhaustedError
from satalign.imports import load
from satalign.solvers import smtlib
from satalign.steps import Steps

if TYPE_CHECKING:
    from satalign.encoding.linear import Program, Row

_COUNTERS = ("conflicts", "decisions", "propagations")
_POLL = 0.02
_FIRST_TURN, _ENDLESS = 100_000, (1 << 32) - 1  # in Z3's own steps
_STEPS_PER_WORK = 2


class Z3Solver:
    """Keeps what it learns between questions. `effort` limits Z3's steps, over all of them."""

    def __init__(
        self, program: Program, deadline: Deadline, memory: int, effort: int | None = None
    ) -> None:
        self._z3 = z3 = load("z3")
        self._program, self._deadline, self._effort = program, deadline, effort
        # In a context of its own, the answer cannot depend on earlier traces.
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(ctrl_c=False, max_memory=memory)
        self._sent = 0, 0
        self._switches = (f"switch{number}" for number in count())
        self._calls, self._core = 0, set[str]()

    def switch(self, rows: Iterable[Row]) -> str:
        """Add rows that bind only in questions that name the returned switch."""
        name = next(self._switches)
        guarded = (f"(assert (=> {name} {smtlib.formula(self._program, row)}))" for row in rows)
        self._send(chain([f"(declare-const {name} Bool)"], guarded))
        return name

    def solve(
        self, switches: Iterable[str], *, pausing: bool = False
    ) -> Steps[dict[int, int] | None]:
        """The non-zero values of a solution; `None` if there is none, and then see `blames`.

        Z3 starts its search anew after a pause, so the pauses come ever more rarely.
        """
        yield 40 * (len(self._program.rows) - self._sent[1])
        self._send(())
        self._calls += 1
        assumptions, turn = [self._z3.Bool(name, self._context) for name in switches], _FIRST_TURN
        with self._within_memory():
            while True:
                before = self._counter("rlimit count")
                left = _ENDLESS if self._effort is None else self._effort - before
                limit = max(1, min(left, turn if pausing else _ENDLESS))
                self._solver.set(rlimit=0 if limit == _ENDLESS else limit)
                answer = self._check(assumptions)
                yield 1000 + abs(self._counter("rlimit count") - before) // _STEPS_PER_WORK
                if answer != self._z3.unknown:
                    break
                if "mem" in self._solver.reason_unknown():
                    raise ExhaustedError("memory limit")
                if limit >= left:
                    raise ExhaustedError("solver effort limit")
                turn += turn // 2
            if answer == self._z3.unsat:
                self._core = {str(switch) for switch in self._solver.unsat_core()}
                return None
            named = smtlib.read_model(self._solver.model().sexpr())
        return {v: named[name] for v, name in enumerate(self._program.names) if named.get(name)}

    def blames(self, switch: str) -> bool:
        """Did the last refutation use this switch?"""
        return switch in self._core

    def stats(self) -> dict[str, int]:
        counters = {name: self._counter(name) for name in _COUNTERS}
        return self._program.size() | {"calls": self._calls} | counters

    def _counter(self, name: str) -> int:
        return next((int(value) for key, value in self._solver.statistics() if key == name), 0)

    def _send(self, more: Iterable[str]) -> None:
        # Z3 parses text many times faster than Python can build its terms.
        lines = chain(smtlib.commands(self._program, *self._sent), more)
        while chunk := "\n".join(islice(lines, 2000)):
            self._deadline.check()
            with self._within_memory():
                self._solver.from_string(chunk)
        self._sent = len(self._program.names), len(self._program.rows)

    @contextmanager
    def _within_memory(self) -> Iterator[None]:
        """Outside its search, Z3 reports a lack of memory as an error."""
        try:
            yield
        except self._z3.Z3Exception as error:
            if "memory" not in str(error):
                raise
            raise ExhaustedError("memory limit") from None

    def _check(self, assumptions: list[Any]) -> Any:
        """Solve in another thread, so that this one sees Ctrl-C and the clock."""
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(self._solver.check, *assumptions)
            try:
                while not wait([running], _POLL).done:
                    self._deadline.check()
            finally:
                while not running.done():  # Z3 forgets an interrupt that comes too early
                    self._context.interrupt()
                    wait([running], _POLL)
        return running.result()
