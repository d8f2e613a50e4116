"""Shortest paths over the reachability graph times the trace."""

import math
from collections.abc import Sequence
from functools import cached_property

from satalign.analysis.automaton import DENSE
from satalign.analysis.facts import Facts
from satalign.deadline import Deadline
from satalign.engines.closure import DenseClosure
from satalign.engines.interface import Engine, Outcome, Settings
from satalign.engines.lockstep import Lockstep
from satalign.engines.sweep import Sweep
from satalign.engines.table import Table, assemble
from satalign.model import Alignment, Trace

PROOF = "shortest path in the reachability graph times the trace"
TINY = 200  # markings up to which expected traces share the steps of the table
_FEWEST, _MOST, _LONGEST = 16, 512, 100  # traces in such a batch, and events in one of them
_CELLS_PER_EVENT = 1000  # of the distance matrix, which cost about as much as searching one event
_ARCS_PER_STEP = 50  # that Dijkstra's algorithm handles while a sweep calls NumPy for a transition


def matrix_size(facts: Facts, expected: Sequence[Trace] | None) -> int:
    """The most markings for which a matrix of all distances pays."""
    pays = DENSE if expected is None else math.isqrt(sum(map(len, expected)) * _CELLS_PER_EVENT)
    return max(TINY, min(DENSE, pays), len(facts.system.places))


class GraphEngine(Engine):
    """Exact on every system whose reachability graph fits into memory."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        self._table: Table | None = None
        self._sweep: Sweep | None = None
        self._lockstep: Lockstep | None = None
        self._ready: dict[Trace, tuple[int, Alignment]] = {}

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        table = self._table or self._prepare(deadline)
        if trace not in self._ready:
            if self._sweep is not None and self._sweep.fits(trace):
                batch = self._sweep.batch([trace, *self._after(trace)], deadline)
                self._ready = self._sweep.align(batch, deadline)
            elif len(self.facts.states) <= TINY and len(trace) <= _LONGEST:
                self._align_in_lockstep(table, trace, deadline)
        if trace in self._ready:
            price, moves = self._ready[trace]
        else:
            price, pieces = table.align(trace, deadline)
            moves = assemble(pieces)
        return Outcome(moves, price, PROOF, None, self._stats)

    def _prepare(self, deadline: Deadline) -> Table:
        memory, expected = self.settings.memory << 20, self.settings.expected
        table = Table(self.facts, memory, deadline)
        automaton, sharing = table.automaton, min(len(expected or ()), _MOST // 8) or 1
        calls = len(automaton.arcs_of) * _ARCS_PER_STEP / sharing
        large = automaton.size > min(DENSE, matrix_size(self.facts, expected))
        if large and calls < len(automaton.fired):
            sweep = Sweep(self.facts, automaton, memory // 2, deadline)
            self._sweep = sweep if sweep.quick else None
        self._table, self._stats = table, {"markings": len(self.facts.states)}
        return table

    @cached_property
    def _queue(self) -> tuple[list[Trace], dict[Trace, int]]:
        traces = [tuple(trace) for trace in self.settings.expected or ()]
        return traces, {trace: position for position, trace in enumerate(traces)}

    def _after(self, trace: Trace) -> list[Trace]:
        """Some of the traces that are expected next."""
        traces, positions = self._queue
        first = positions.get(trace, len(traces))
        return traces[first + 1 : first + _MOST]

    def _align_in_lockstep(self, table: Table, trace: Trace, deadline: Deadline) -> None:
        batch = [trace, *(other for other in self._after(trace) if len(other) <= _LONGEST)]
        if len(batch) >= _FEWEST:
            closure = table.closure(_LONGEST, deadline)
            if isinstance(closure, DenseClosure):
                self._lockstep = self._lockstep or Lockstep(self.facts, table.automaton, closure)
                self._ready = self._lockstep.align(batch, deadline)
