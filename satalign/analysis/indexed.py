"""A system and its costs in plain integers, the form that engines work on."""

from fractions import Fraction
from functools import cached_property
from math import lcm, log10

from satalign.limits import COST_DIGITS
from satalign.model import AcceptingSystem, Cost, Costs, Move, Trace

Arcs = tuple[tuple[int, int], ...]  # pairs of place and weight


class IndexedSystem:
    """Places and transitions are numbered in the order of the net."""

    def __init__(self, system: AcceptingSystem) -> None:
        net = system.net
        index = {place: p for p, place in enumerate(net.places)}
        self.system = system
        self.places = range(len(net.places))
        self.transitions = range(len(net.transitions))
        self.labels = [t.label for t in net.transitions]
        self.preset: list[Arcs] = [
            tuple([(index[p], weight) for p, weight in t.preset.items()]) for t in net.transitions
        ]
        self.postset: list[Arcs] = [
            tuple([(index[p], weight) for p, weight in t.postset.items()]) for t in net.transitions
        ]
        self.initial = tuple(system.initial[place] for place in net.places)
        self.final = tuple(system.final[place] for place in net.places)
        self.consumers = self._by_place(self.preset)
        self.producers = self._by_place(self.postset)
        self.labelled: dict[str, list[int]] = {}
        for t, label in enumerate(self.labels):
            if label is not None:
                self.labelled.setdefault(label, []).append(t)
        self.model_move = [Move(None, t.id) for t in net.transitions]
        self.sync_move = [Move(t.label, t.id) for t in net.transitions]

    def _by_place(self, arcs: list[Arcs]) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.places]
        for t, pairs in enumerate(arcs):
            for p, _ in pairs:
                found[p].append(t)
        return found

    def pairings(self, trace: Trace) -> int:
        """How many pairs of an event and a transition have the same label."""
        return sum(len(self.labelled.get(activity, ())) for activity in trace)

    @cached_property
    def most_tokens(self) -> int:
        """The most tokens on one arc, or on one place of the two markings; at least 1."""
        weights = (w for arcs in (*self.preset, *self.postset) for _, w in arcs)
        return max([1, *weights, *self.initial, *self.final])

    @cached_property
    def effect(self) -> list[dict[int, int]]:
        """The incidence matrix, as the non-zero entries of each transition's column."""
        columns = []
        for taken, given in zip(self.preset, self.postset, strict=True):
            column = dict(given)
            for p, weight in taken:
                column[p] = column.get(p, 0) - weight
            columns.append({p: change for p, change in column.items() if change})
        return columns

    @cached_property
    def awaited(self) -> list[bool]:
        """For each place: may a token have to wait there for others, at a join or at the end?"""
        joins = [sum(weight for _, weight in arcs) > 1 for arcs in self.preset]
        return [
            bool(self.final[p]) or any(joins[t] for t in self.consumers[p]) for p in self.places
        ]

    @cached_property
    def topological_order(self) -> list[int] | None:
        """The transitions, each after all that feed it; `None` if the net has a cycle."""
        waiting = [sum(len(self.producers[p]) for p, _ in arcs) for arcs in self.preset]
        order = [t for t in self.transitions if not waiting[t]]
        for t in order:
            for p, _ in self.postset[t]:
                for successor in self.consumers[p]:
                    waiting[successor] -= 1
                    if not waiting[successor]:
                        order.append(successor)
        return order if len(order) == len(waiting) else None


class Prices:
    """Move costs as integers: the true costs times `scale`, their common denominator."""

    def __init__(self, system: AcceptingSystem, costs: Costs) -> None:
        given = (*costs.log.values(), *costs.model.values(), *costs.sync.values())
        scale = 1
        for denominator in {cost.denominator for cost in given}:
            scale = lcm(scale, denominator)
            COST_DIGITS.check(log10(scale), "the common denominator of the costs")
        self.scale = scale
        transitions = system.net.transitions
        self.model = [int(costs.model.get(t.id, not t.silent) * scale) for t in transitions]
        self.sync = [int(costs.sync.get(t.id, 0) * scale) for t in transitions]
        self._log = {activity: int(cost * scale) for activity, cost in costs.log.items()}
        self.distinct = {scale, *self.model, *self.sync, *self._log.values()} - {0}
        self.dearest = max(self.distinct)
        COST_DIGITS.check(log10(self.dearest), "the highest cost, over the common denominator,")

    def log(self, activity: str) -> int:
        return self._log.get(activity, self.scale)

    def cost(self, price: int) -> Cost:
        """Undo the scaling."""
        return Fraction(price, self.scale) if price % self.scale else price // self.scale
