"""Dijkstra's algorithm on the synchronous product, built as it is explored."""

from functools import cached_property
from heapq import heappop, heappush
from itertools import accumulate

from satalign.analysis.statespace import Packing
from satalign.deadline import Deadline
from satalign.engines.interface import Engine, Outcome
from satalign.model import Alignment, Move, Trace

PROOF = "shortest path in the synchronous product"
_BYTES_PER_STATE = 330  # the table entry, its tuple and a heap entry, without the marking

State = tuple[int, int]  # a packed marking, and the number of events behind


class SearchEngine(Engine):
    """Exact on every system whose cheap states are finitely many, within the memory limit."""

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        return self.explore(trace, deadline, threshold)

    def explore(
        self, trace: Trace, deadline: Deadline, threshold: int | None, states: int | None = None
    ) -> Outcome:
        """Solve, but give up after so many states, with the lower bound reached by then."""
        packing = Packing(self.system)
        while True:
            size = _BYTES_PER_STATE + packing.guard.bit_length() // 7
            room = (self.settings.memory << 20) // size
            try:
                return self._search(packing, trace, deadline, threshold, min(room, states or room))
            except OverflowError:
                packing = Packing(self.system, (packing.capacity + 1) ** 4)

    def _search(
        self, packing: Packing, trace: Trace, deadline: Deadline, threshold: int | None, room: int
    ) -> Outcome:
        system, prices = self.system, self.prices
        guard, taken, given = packing.guard, packing.taken, packing.given
        skips = [(prices.log(activity), Move(activity, None)) for activity in trace]
        ahead = self._least_ahead(trace)
        start, goal = (packing.initial, 0), (packing.final, len(trace))
        best: dict[State, tuple[int, State, Move]] = {start: (0, start, Move(None, None))}
        # Ties go to the state with most events behind, then to the oldest, so that a free
        # cycle that pumps tokens cannot starve the others.
        heap = [(ahead[0], 0, 0, start)]
        pushed = popped = 0

        def reach(successor: State, price: int, move: Move) -> None:
            nonlocal pushed
            known = best.get(successor)
            if known is None or price < known[0]:
                if successor[0] & guard:
                    raise OverflowError
                best[successor] = price, state, move
                pushed += 1
                heappush(heap, (price + ahead[successor[1]], -successor[1], pushed, successor))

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
            activity = trace[event] if event < len(trace) else None
            for t in self._enabled(packing, marking):
                successor = marking - taken[t] + given[t]
                if activity is not None and system.labels[t] == activity:
                    reach((successor, event + 1), price + prices.sync[t], system.sync_move[t])
                reach((successor, event), price + prices.model[t], system.model_move[t])
            if activity is not None:
                reach((marking, event + 1), price + skips[event][0], skips[event][1])
        raise self.facts.unreachable("no reachable marking equals it")

    def _least_ahead(self, trace: Trace) -> list[int]:
        """What the events from each position on cost at least: a consistent heuristic."""
        least = [self.facts.least_price(activity) for activity in reversed(trace)]
        return list(accumulate(least, initial=0))[::-1]

    def _enabled(self, packing: Packing, marking: int) -> list[int]:
        guard, taken = packing.guard, packing.taken
        candidates = list(self._watchers[-1])
        rest = marking
        while rest:
            place = (rest.bit_length() - 1) // packing.width
            candidates += self._watchers[place]
            rest &= (1 << (place * packing.width)) - 1
        guarded = marking | guard
        return [t for t in candidates if (guarded - taken[t]) & guard == guard]

    @cached_property
    def _watchers(self) -> list[list[int]]:
        """Each transition under one of its input places; the last list has those with none."""
        watchers: list[list[int]] = [[] for _ in range(len(self.system.places) + 1)]
        for t, arcs in enumerate(self.system.preset):
            places = (p for p, _ in arcs)
            watchers[min(places, key=lambda p: len(self.system.consumers[p]), default=-1)].append(t)
        return watchers


def _path(best: dict[State, tuple[int, State, Move]], start: State, state: State) -> Alignment:
    moves = []
    while state != start:
        _, state, move = best[state]
        moves.append(move)
    return tuple(reversed(moves))
