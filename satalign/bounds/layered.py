"""One marking equation per gap, which sees the order of the events.

Most transitions of a mined net only pass one token on, and the best way through them is a shortest
path. So the program has rows only for the *key* places, those around the other transitions, and
for the places where an event leaves a token. The weights of all places are filled in afterwards.
"""

from collections import deque
from collections.abc import Mapping
from heapq import heappop, heappush

import numpy as np

from satalign.bounds.potential import Potential, Relaxation, fractions
from satalign.model import Trace
from satalign.solvers.simplex import Columns, Simplex
from satalign.steps import Steps

_PASSES = 50  # over the transitions in one gap; rounding can make weights fall for ever


class Skeleton:
    """What the programs of all traces share. `gap` holds the columns of one gap."""

    def __init__(self, relaxation: Relaxation) -> None:
        system = relaxation.system
        self.relaxation = relaxation
        self.passing: dict[int, tuple[int, int]] = {}  # from which place to which
        self._onward: list[list[tuple[int, int]]] = [[] for _ in system.places]
        key = {p for p in system.places if system.initial[p] or system.final[p]}
        for t in relaxation.usable:
            match system.preset[t], system.postset[t]:
                case [(p, 1)], [(q, 1)]:
                    self.passing[t] = p, q
                    self._onward[p].append((q, relaxation.model[t]))
                case taken, given:
                    key.update(p for p, _ in (*taken, *given))
        self.key = {p: row for row, p in enumerate(sorted(key))}
        self._paths: dict[int, dict[int, int]] = {}
        self.gap = Columns()
        for t in relaxation.moving:
            if t not in self.passing:
                self.gap.add(
                    relaxation.model[t], [(self.key[p], -n) for p, n in system.effect[t].items()]
                )
        self.feeding: list[list[tuple[int, int]]] = [[] for _ in system.places]
        for p, row in self.key.items():
            for q, price in self.paths(p).items():
                self.feeding[q].append((row, price))
                if q != p and q in key:
                    self.gap.add(price, [(row, 1), (self.key[q], -1)])
        self.waiting = Columns()
        for row in self.key.values():
            self.waiting.add(0, [(row, 1), (row + len(key), -1)])
        usable = set(relaxation.moving)
        self.givers = [
            [t for t in system.producers[p] if t in usable and system.preset[t]]
            for p in system.places
        ]

    def paths(self, start: int) -> dict[int, int]:
        """The price of passing a token to each place whose best path avoids other key places."""
        if start not in self._paths:
            found, seen, heap = {}, set(), [(0, 0, False, start)]
            while heap:
                price, steps, covered, p = heappop(heap)
                if p not in seen:
                    seen.add(p)
                    if not covered:
                        found[p] = price
                    covered = covered or (p != start and p in self.key)
                    for q, more in self._onward[p]:
                        if q not in seen:
                            heappush(heap, (price + more, steps + 1, covered, q))
            self._paths[start] = found
        return self._paths[start]

    def size(self, trace: Trace) -> int:
        """About how many columns the program of a trace has."""
        carriers = self.relaxation.carriers
        pairings = sum(len(carriers.get(activity, ())) for activity in trace)
        resting = min(pairings, sum(len(carriers.get(a, ())) for a in set(trace)))
        gap = len(self.gap) + len(self.key)
        return (len(trace) + 1) * gap + pairings * (3 + resting // 3)


class LayeredEquation:
    """The warm program of one trace: rows for the key places of each gap, then for each event."""

    def __init__(self, skeleton: Skeleton, trace: Trace) -> None:
        self._skeleton, self._trace, self._width = skeleton, trace, len(skeleton.key)
        self._columns = columns = Columns()
        self._events = (len(trace) + 1) * self._width
        self._rows = self._events + len(trace)
        self._resting: list[dict[int, int]] = [{}]  # for each gap, the rows of the other places
        for position in range(len(trace)):
            columns.repeat(skeleton.gap, position * self._width)
            columns.repeat(skeleton.waiting, position * self._width)
            self._add_event(position)
        columns.repeat(skeleton.gap, len(trace) * self._width)
        penalty = skeleton.relaxation.penalty
        for row in range(self._events - self._width, self._events):
            columns.add(penalty, [(row, 1)])
            columns.add(penalty, [(row, -1)])
        for row in self._resting[-1].values():
            columns.add(penalty, [(row, 1)])
        self.simplex = Simplex(columns, self._rows)

    def _add_event(self, position: int) -> None:
        skeleton, columns, relaxation = self._skeleton, self._columns, self._skeleton.relaxation
        activity, event, key = self._trace[position], self._events + position, skeleton.key
        here, after = position * self._width, (position + 1) * self._width
        resting, rested = self._resting[-1].copy(), self._resting[-1]
        self._resting.append(resting)
        columns.add(relaxation.log(activity), [(event, 1)])
        for t in relaxation.carriers.get(activity, ()):
            price = relaxation.sync[t]
            if t not in skeleton.passing:
                taken = [(here + key[p], n) for p, n in relaxation.system.preset[t]]
                given = [(after + key[p], -n) for p, n in relaxation.system.postset[t]]
                columns.add(price, [*taken, *given, (event, 1)])
                continue
            p, q = skeleton.passing[t]
            if q not in key and resting.get(q) == rested.get(q):
                self._add_resting(q, resting, after)
            target = after + key[q] if q in key else resting[q]
            if p in key:
                sources = [(here + key[p], 0)]
            else:
                sources = [(here + row, way) for row, way in skeleton.feeding[p]]
                for place, row in rested.items():
                    if (way := skeleton.paths(place).get(p)) is not None:
                        sources.append((row, way))
            for row, way in sources:
                columns.add(way + price, [(row, 1), (target, -1), (event, 1)])

    def _add_resting(self, place: int, resting: dict[int, int], gap: int) -> None:
        """A new row for the place. Its tokens go to a key place at once, or wait for an event."""
        row, key = self._rows, self._skeleton.key
        self._rows += 1
        if place in resting:
            self._columns.add(0, [(resting[place], 1), (row, -1)])
        resting[place] = row
        for q, way in self._skeleton.paths(place).items():
            if q in key:
                self._columns.add(way, [(row, 1), (gap + key[q], -1)])

    def solve(self, position: int, tokens: Mapping[int, int]) -> Steps[Potential | None]:
        """The potential that is best for a marking after so many events, if it passes the check."""
        key, relaxation = self._skeleton.key, self._skeleton.relaxation
        constants = np.zeros(self._rows)
        constants[self._events + position : self._events + len(self._trace)] = 1
        for p, count in tokens.items():
            row = position * self._width + key[p] if p in key else self._resting[position].get(p)
            if row is None:
                return None
            constants[row] += count
        for p, count in relaxation.final:
            constants[self._events - self._width + key[p]] -= count
        proposed = yield from self.simplex.solve(constants)
        if proposed is None:
            return None
        for duals, scale in fractions(proposed[: self._events + len(self._trace)]):
            rows = self._fill(duals.tolist(), scale)
            yield (len(self._trace) + 1) * (30 + len(relaxation.usable) // 2)
            if rows and (potential := relaxation.along(self._trace, rows, scale)):
                return potential
        return None

    def _fill(self, duals: list[int], scale: int) -> list[list[int]] | None:
        """The greatest weights that go with the duals of the events and of the awaited places."""
        relaxation, key = self._skeleton.relaxation, self._skeleton.key
        system = relaxation.system
        awaited = [(p, row) for p, row in key.items() if system.awaited[p]]
        weights = [max([2 * relaxation.penalty * scale, *duals])] * len(system.places)
        rows, changed = [], list(system.places)
        due = [t for t in relaxation.moving if system.preset[t] and not system.postset[t]]
        for position in range(len(self._trace), -1, -1):
            after, weights = weights, weights.copy()
            for p, row in awaited:
                if (dual := duals[position * self._width + row]) < weights[p]:
                    weights[p] = dual
                    changed.append(p)
            if position < len(self._trace):
                for t in relaxation.carriers.get(self._trace[position], ()):
                    if system.preset[t] and not system.awaited[p := system.preset[t][0][0]]:
                        most = relaxation.sync[t] * scale - duals[self._events + position]
                        most += sum(after[q] * n for q, n in system.postset[t])
                        if most < weights[p]:
                            weights[p] = most
                            changed.append(p)
            due += dict.fromkeys(t for p in changed for t in self._skeleton.givers[p])
            if not self._lower(weights, deque(due), scale):
                return None
            rows.append(weights)
            changed, due = [], []
        return rows[::-1] if min(weights, default=0) > -1 << 60 else None

    def _lower(self, weights: list[int], due: deque[int], scale: int) -> bool:
        """Lower weights until no model move sheds more than it costs; `False` if that goes on."""
        relaxation, givers = self._skeleton.relaxation, self._skeleton.givers
        system, prices = relaxation.system, relaxation.model
        preset, effect = system.preset, system.effect
        for _ in range(_PASSES * len(prices) + 1):
            if not due:
                return True
            t = due.popleft()
            slack = prices[t] * scale
            for p, change in effect[t].items():
                slack += weights[p] * change
            if slack < 0:
                p, weight = preset[t][0]
                weights[p] += slack // weight
                due += givers[p]
                if weight > 1 or effect[t].get(p) != -1:
                    due.append(t)
        return False
