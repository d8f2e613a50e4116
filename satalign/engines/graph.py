"""Shortest paths over the reachability graph times the trace."""

from satalign.deadline import Deadline
from satalign.engines.interface import Engine, Outcome
from satalign.engines.table import Table, assemble
from satalign.model import Trace

PROOF = "shortest path in the reachability graph times the trace"


class GraphEngine(Engine):
    """Exact on every system whose reachability graph fits into memory."""

    _table: Table | None = None

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        if self._table is None:
            self._table = Table(self.facts, self.settings.memory << 20, deadline)
        price, pieces = self._table.align(trace, deadline)
        return Outcome(assemble(pieces), price, PROOF, None, {"markings": len(self.facts.states)})
