"""Shortest paths over the reachability graph times the trace."""

from satalign.analysis.automaton import Automaton
from satalign.analysis.schedule import round_order
from satalign.deadline import Deadline, ExhaustedError
from satalign.engines.interface import Engine, Outcome
from satalign.engines.table import Symbol, Table, Tariff, assemble
from satalign.model import Move, Trace

PROOF = "shortest path in the reachability graph times the trace"
_BYTES_PER_MARKING = 1500  # with its arcs, as lists and as arrays


class GraphEngine(Engine):
    """Exact on every system whose reachability graph fits into memory."""

    _table: Table | None = None

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        if self._table is None:
            self._table = self._build(deadline)
        price, pieces = self._table.align(trace, deadline)
        return Outcome(assemble(pieces), price, PROOF, None, self._stats)

    def _build(self, deadline: Deadline) -> Table:
        system, prices, states = self.system, self.prices, self.facts.states
        memory = self.settings.memory << 20
        room = memory // (_BYTES_PER_MARKING + len(system.places))
        if not states.explore(room, deadline):
            raise ExhaustedError(f"memory limit: the system has more than {room} markings")
        if states.final is None:
            raise self.facts.unreachable(f"it is not among the {len(states)} reachable markings")
        self._stats = {"markings": len(states)}
        alone = [(move,) for move in system.model_move]
        tariff = Tariff(alone, prices.model, system.sync_move, prices.sync, prices.dearest)
        automaton = Automaton(states, states.final)
        return Table(automaton, round_order(system), tariff, self._symbol, memory // 2)

    def _symbol(self, activity: str) -> Symbol:
        matches = self.system.labelled.get(activity, ())
        return Symbol(Move(activity, None), self.prices.log(activity), matches)
