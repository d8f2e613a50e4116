"""Shortest paths over the reachability graph times the trace."""

from functools import cached_property

from satalign.analysis.facts import Facts
from satalign.deadline import Deadline
from satalign.engines.closure import DenseClosure
from satalign.engines.interface import Engine, Outcome, Settings
from satalign.engines.lockstep import Lockstep
from satalign.engines.table import Table, assemble
from satalign.model import Alignment, Trace

PROOF = "shortest path in the reachability graph times the trace"
TINY = 200  # markings up to which expected traces are aligned in batches
_FEWEST, _MOST, _LONGEST = 16, 512, 100  # traces in a batch, and events in one of them


class GraphEngine(Engine):
    """Exact on every system whose reachability graph fits into memory."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        self._table: Table | None = None
        self._lockstep: Lockstep | None = None
        self._ready: dict[Trace, tuple[int, Alignment]] = {}

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        if self._table is None:
            self._table = Table(self.facts, self.settings.memory << 20, deadline)
            self._stats = {"markings": len(self.facts.states)}
        if trace not in self._ready and len(self.facts.states) <= TINY:
            self._align_ahead(self._table, trace, deadline)
        if trace in self._ready:
            price, moves = self._ready[trace]
        else:
            price, pieces = self._table.align(trace, deadline)
            moves = assemble(pieces)
        return Outcome(moves, price, PROOF, None, self._stats)

    @cached_property
    def _queue(self) -> tuple[list[Trace], dict[Trace, int]]:
        short = [tuple(trace) for trace in self.settings.expected or () if len(trace) <= _LONGEST]
        return short, {trace: position for position, trace in enumerate(short)}

    def _align_ahead(self, table: Table, trace: Trace, deadline: Deadline) -> None:
        """Align this trace together with those that are expected after it."""
        short, positions = self._queue
        first = positions.get(trace, len(short))
        if len(batch := short[first : first + _MOST]) >= _FEWEST:
            closure = table.closure(_LONGEST, deadline)
            if isinstance(closure, DenseClosure):
                self._lockstep = self._lockstep or Lockstep(self.facts, table.automaton, closure)
                self._ready = self._lockstep.align(batch, deadline)
