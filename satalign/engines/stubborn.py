"""Which model moves a search has to try: a stubborn set (Valmari, 1991) for the next event.

Every alignment must deal with the next event. The set starts with the transitions that could
fire in step with it. For a disabled member it takes in all that feed one place which the member
lacks, and for an enabled one all that it could disable. In any alignment from here, the first
member to fire is then enabled already, and can be moved to the front at the same cost.
"""

from satalign.analysis.facts import Facts
from satalign.analysis.statespace import Packing
from satalign.analysis.twins import senior_twins

_MEMBERS_PER_ENABLED = 32  # a larger set costs more to find than it can save


class Stubborn:
    def __init__(self, facts: Facts, packing: Packing) -> None:
        system = self._system = facts.system
        self.packing, self._seniors = packing, senior_twins(facts)
        # Each transition is under one of its input places; the last list has those with none.
        self._watchers: list[list[int]] = [[] for _ in range(len(system.places) + 1)]
        for t, arcs in enumerate(system.preset):
            places = (p for p, _ in arcs)
            self._watchers[min(places, key=lambda p: len(system.consumers[p]), default=-1)].append(
                t
            )
        self._feeders = [
            [t for t in system.producers[p] if system.effect[t].get(p, 0) > 0]
            for p in system.places
        ]
        self._drains = [[p for p, change in c.items() if change < 0] for c in system.effect]

    def transitions(self, marking: int, activity: str | None) -> list[int]:
        """The enabled transitions worth firing before this activity, or before the end."""
        enabled = self._enabled(marking)
        if len(enabled) > 1:
            enabled = self._select(marking, activity, enabled)
        if self._seniors:
            level = set(enabled)
            enabled = [t for t in enabled if self._seniors.get(t) not in level]
        return enabled

    def _enabled(self, marking: int) -> list[int]:
        guard, taken, width = self.packing.guard, self.packing.taken, self.packing.width
        candidates, rest = list(self._watchers[-1]), marking
        while rest:
            place = (rest.bit_length() - 1) // width
            candidates += self._watchers[place]
            rest &= (1 << (place * width)) - 1
        guarded = marking | guard
        return [t for t in candidates if (guarded - taken[t]) & guard == guard]

    def _select(self, marking: int, activity: str | None, enabled: list[int]) -> list[int]:
        system, packing = self._system, self.packing
        guard, guarded = packing.guard, marking | packing.guard
        todo = list(
            self._needed(marking) if activity is None else system.labelled.get(activity, ())
        )
        members, left_out, followed = set(todo), set(enabled), set[int]()
        while todo and left_out:
            t = todo.pop()
            lacking = ~(guarded - packing.taken[t]) & guard
            if lacking:
                place = (lacking.bit_length() - 1) // packing.width
                if place in followed:
                    continue
                followed.add(place)
                more = self._feeders[place]
            else:
                left_out.remove(t)
                more = [u for p in self._drains[t] for u in system.consumers[p]]
            if len(members) + len(more) > _MEMBERS_PER_ENABLED * len(enabled):
                return enabled
            for u in more:
                if u not in members:
                    members.add(u)
                    todo.append(u)
        return [t for t in enabled if t not in left_out]

    def _needed(self, marking: int) -> list[int]:
        """Transitions of which one must fire on every way to the final marking."""
        packing = self.packing
        surplus = ~((packing.final | packing.guard) - marking) & packing.guard
        place = ((surplus or marking ^ packing.final).bit_length() - 1) // packing.width
        return self._system.consumers[place] if surplus else self._feeders[place]
