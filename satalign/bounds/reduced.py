"""Reduced costs: what each move costs beyond the fall of a potential. None is negative."""

import math
from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from satalign.analysis.facts import Facts
from satalign.analysis.indexed import IndexedSystem
from satalign.bounds.potential import Potential
from satalign.encoding.guided import Guide
from satalign.model import Trace

_Costs = dict[int, int]


def guide(
    facts: Facts,
    usable: Sequence[int],
    trace: Trace,
    potential: Potential,
    most: int,
    reach: float = math.inf,
) -> Guide:
    """The moves that an alignment of at most this price can make just in time.

    With a `reach`, only those that are at most so many steps before their event.
    """
    system, prices, (_, constants, scale, unit) = facts.system, facts.prices, potential
    rows = [[unit * weight for weight in row] for row in potential.weights.tolist()]
    rows *= (len(trace) + 1) // len(rows)
    offset = unit * constants[0] + sum(w * n for w, n in zip(rows[0], system.initial, strict=True))
    found = Guide([], [], [], [], offset, scale, most * scale - offset)
    reached = {p: 0 for p, count in enumerate(system.initial) if count}
    moving, allowed = [t for t in usable if system.effect[t]], set(usable)
    for i, (row, after) in enumerate(zip(rows, [*rows[1:], None], strict=True)):
        if not i or row != rows[i - 1]:
            model = {t: prices.model[t] * scale + _gain(system, t, row, row) for t in moving}
            model = {t: cost for t, cost in model.items() if cost <= found.slack}
        paid, marked = _forward(system, model, reached, found.slack)
        if after is None:
            found.gaps.append({t: model[t] for t in paid})
            break
        fall = unit * (constants[i] - constants[i + 1])
        sync, synced = {}, {}
        for t in allowed.intersection(system.labelled.get(trace[i], ())):
            cost = prices.sync[t] * scale - fall + _gain(system, t, row, after)
            ready = max((marked.get(p, math.inf) for p, _ in system.preset[t]), default=0)
            if ready <= found.slack - cost:
                sync[t], synced[t] = cost, int(ready) + cost
        needed = _needed(system, model, paid, sync, found.slack, reach)
        found.gaps.append({t: model[t] for t in paid if t in needed})
        found.events.append(sync)
        found.skips.append(prices.log(trace[i]) * scale - fall)
        resting = {p for t in needed for p, _ in system.postset[t]}.union(reached)
        found.waits.append({p: after[p] - row[p] for p in resting if after[p] > row[p]})
        reached = {p: marked[p] + after[p] - row[p] for p in resting}
        for t, cost in synced.items():
            for p, _ in system.postset[t]:
                reached[p] = min(cost, reached.get(p, cost))
        reached = {p: cost for p, cost in reached.items() if cost <= found.slack}
    return found


def _gain(system: IndexedSystem, t: int, before: list[int], after: list[int]) -> int:
    gain = 0
    for p, weight in system.postset[t]:
        gain += after[p] * weight
    for p, weight in system.preset[t]:
        gain -= before[p] * weight
    return gain


def _forward(
    system: IndexedSystem, model: _Costs, reached: _Costs, slack: int
) -> tuple[_Costs, _Costs]:
    """The least reduced cost of firing each transition in a gap, and of marking each place.

    A transition comes after those that first enable it.
    """
    paid, marked = {t: cost for t, cost in model.items() if not system.preset[t]}, {}
    heap = [(cost, 0, p) for p, cost in reached.items()]
    heap += [(cost, 0, p) for t, cost in paid.items() for p, _ in system.postset[t]]
    heapify(heap)
    while heap:
        cost, steps, p = heappop(heap)
        if p not in marked:
            marked[p] = cost
            for t in system.consumers[p]:
                cheap = t in model and cost + model[t] <= slack
                if cheap and all(q in marked for q, _ in system.preset[t]):
                    paid[t] = cost + model[t]
                    for q, _ in system.postset[t]:
                        heappush(heap, (paid[t], steps + 1, q))
    return paid, marked


def _needed(
    system: IndexedSystem, model: _Costs, paid: _Costs, sync: _Costs, slack: int, reach: float
) -> set[int]:
    """The model moves from which one of the synchronous ones is within the slack."""
    heap = sorted((cost, 0, p) for t, cost in sync.items() for p, _ in system.preset[t])
    needed, seen = set(), set()
    while heap:
        cost, steps, p = heappop(heap)
        if p not in seen and steps < reach:
            seen.add(p)
            for t in system.producers[p]:
                if t in paid and t not in needed and paid[t] + cost <= slack:
                    needed.add(t)
                    for q, _ in system.preset[t]:
                        heappush(heap, (cost + model[t], steps + 1, q))
    return needed
