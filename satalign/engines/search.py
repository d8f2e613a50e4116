"""Dijkstra's algorithm on the synchronous product, built as it is explored."""

from heapq import heappop, heappush
from itertools import accumulate

from satalign.analysis.facts import Facts
from satalign.analysis.statespace import Packing
from satalign.analysis.unreachable import explain_unreachable
from satalign.deadline import Deadline
from satalign.engines.interface import Engine, Outcome, Settings
from satalign.engines.stubborn import Stubborn
from satalign.model import Alignment, Move, Trace

PROOF = "shortest path in the synchronous product"
_BYTES_PER_STATE = 400  # the table entry, its tuple and a heap entry, without the marking
_REMEMBERED = 100_000  # lists of moves that are kept for other states and traces

_State = tuple[int, int]  # a packed marking, and the number of events behind
_Step = tuple[int, int, int, Move]  # the next marking, events consumed, the price, the move


class SearchEngine(Engine):
    """Exact on every system whose cheap states are finitely many, within the memory limit."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        self._stubborn = Stubborn(facts, Packing(self.system))
        self._steps: dict[tuple[int, str | None], list[_Step]] = {}
        self._hopeless = explain_unreachable(self.system)

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        return self.explore(trace, deadline, threshold)

    def explore(
        self, trace: Trace, deadline: Deadline, threshold: int | None, states: int | None = None
    ) -> Outcome:
        """Solve, but give up after so many states, with the lower bound reached by then."""
        if self._hopeless:
            raise self.facts.unreachable(self._hopeless)
        while True:
            try:
                return self._search(trace, deadline, threshold, states)
            except OverflowError:
                wider = Packing(self.system, (self._stubborn.packing.capacity + 1) ** 4)
                self._stubborn, self._steps = Stubborn(self.facts, wider), {}

    def _search(
        self, trace: Trace, deadline: Deadline, threshold: int | None, states: int | None
    ) -> Outcome:
        packing, known_steps = self._stubborn.packing, self._steps
        room = (self.settings.memory << 20) // (_BYTES_PER_STATE + packing.guard.bit_length() // 7)
        room = min(room, states or room)
        upcoming = (*trace, None)
        # What the events from each position on cost at least: a consistent heuristic.
        ahead = list(accumulate(map(self.facts.least_price, reversed(trace)), initial=0))[::-1]
        start, goal = (packing.initial, 0), (packing.final, len(trace))
        best: dict[_State, tuple[int, _State, Move]] = {start: (0, start, Move(None, None))}
        # Ties go to the state with most events behind, then to the oldest, so that a free
        # cycle that pumps tokens cannot starve the way to the end.
        heap = [(ahead[0], 0, 0, start)]
        pushed = popped = 0
        while heap:
            bound, _, _, state = heappop(heap)
            marking, event = state
            price = best[state][0]
            if price + ahead[event] < bound:
                continue
            popped += 1
            late = popped % 64 == 0 and deadline.expired()
            settled = state == goal or (threshold is not None and bound > threshold)
            if settled or late or len(best) > room:
                limit = None if settled else "time limit" if late else "memory limit"
                moves = _path(best, start, goal) if goal in best else None
                return Outcome(moves, bound, PROOF, limit, {"states": len(best)})
            steps = known_steps.get((marking, upcoming[event]))
            if steps is None:
                steps = self._expand(marking, upcoming[event])
            for after, consumed, extra, move in steps:
                position, paid = event + consumed, price + extra
                successor = after, position
                known = best.get(successor)
                if known is None or paid < known[0]:
                    best[successor] = paid, state, move
                    pushed += 1
                    heappush(heap, (paid + ahead[position], -position, pushed, successor))
        raise self.facts.unreachable("no firing sequence leads to it")

    def _expand(self, marking: int, activity: str | None) -> list[_Step]:
        system, prices, packing = self.system, self.prices, self._stubborn.packing
        steps: list[_Step] = []
        for t in self._stubborn.transitions(marking, activity):
            after = marking - packing.taken[t] + packing.given[t]
            if after & packing.guard:
                raise OverflowError
            if activity is not None and system.labels[t] == activity:
                steps.append((after, 1, prices.sync[t], system.sync_move[t]))
            steps.append((after, 0, prices.model[t], system.model_move[t]))
        if activity is not None:
            steps.append((marking, 1, prices.log(activity), Move(activity, None)))
        if len(self._steps) < min(_REMEMBERED, 100 * self.settings.memory):
            self._steps[marking, activity] = steps
        return steps


def _path(best: dict[_State, tuple[int, _State, Move]], start: _State, state: _State) -> Alignment:
    moves = []
    while state != start:
        _, state, move = best[state]
        moves.append(move)
    return tuple(reversed(moves))
