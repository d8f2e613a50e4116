"""What the reachability graph proves, whether it was explored to its end or only in part."""

from collections.abc import Iterable
from functools import cached_property

from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, yes
from satalign.analysis.statespace import StateSpace
from satalign.imports import load


class Exploration:
    """Breadth first, so that witnesses are short."""

    def __init__(self, subject: Subject, limit: int) -> None:
        self._subject = subject
        self._states = StateSpace(subject)
        self._states.explore(limit)
        self._arcs = range(len(self._states.targets))

    def _checked(self, claim: str) -> Verdict | None:
        if not self._states.complete:
            return None
        return yes(f"{claim} (all markings explored: {len(self._states):,})")

    @cached_property
    def _incoming(self) -> list[list[int]]:
        """The arcs into each marking. The first is the one by which it was found."""
        incoming: list[list[int]] = [[] for _ in self._states.markings]
        for arc, target in enumerate(self._states.targets):
            incoming[target].append(arc)
        return incoming

    def _path(self, marking: int) -> list[int]:
        steps = []
        while marking:
            arc = self._incoming[marking][0]
            steps.append(self._states.fired[arc])
            marking = self._states.sources[arc]
        return steps[::-1]

    def _covers(self, larger: int, smaller: int) -> bool:
        guard = self._states.packing.guard
        return larger != smaller and ((larger | guard) - smaller) & guard == guard

    def bound(self) -> int | None:
        return max(self._states.bounds(), default=0) if self._states.complete else None

    def bounded(self) -> Verdict | None:
        return self._checked("the state space is finite") or self._pump()

    def _pump(self) -> Verdict | None:
        """Find a marking that covers one on the way to it.

        An endless path sets ever new records for its number of tokens, and any endless choice of
        them has such a pair (Dickson's lemma). So most records of a long path can be skipped.
        """
        states, subject = self._states, self._subject
        gain = [sum(column.values()) for column in subject.effect]
        parents, totals, peaks, records = [0], [0], [0], [0]
        for marking in range(1, len(states)):
            arc = self._incoming[marking][0]
            parent = states.sources[arc]
            total = totals[parent] + gain[states.fired[arc]]
            record = total > peaks[parent]
            parents.append(parent)
            totals.append(total)
            peaks.append(max(total, peaks[parent]))
            records.append(records[parent] + record)
            if record and (records[marking] < 32 or records[marking].bit_count() == 1):
                earlier = marking
                while earlier:
                    earlier = parents[earlier]
                    if self._covers(states.markings[marking], states.markings[earlier]):
                        return subject.pump(self._path(marking), len(self._path(earlier)))
        return None

    def safe(self) -> Verdict | None:
        packing = self._states.packing
        ones = packing.guard >> (packing.width - 1)
        for marking, tokens in enumerate(self._states.markings):
            if tokens | ones != ones:
                return self._subject.overflow(self._path(marking))
        return self._checked("no place ever holds two tokens")

    def quasi_live(self) -> Verdict | None:
        unseen = set(self._subject.transitions).difference(self._states.fired)
        if not unseen:
            return yes("every transition fires in the explored markings")
        if self._states.complete:
            return self._subject.dead([], min(unseen), "no reachable marking enables it")
        return None

    def easy_sound(self) -> Verdict | None:
        if self._states.final is not None:
            return self._subject.complete_run(self._path(self._states.final))
        return self._home("final", None) if 0 in self._closed else None

    def _unable(self, goals: Iterable[int]) -> list[int]:
        """The markings from which no path leads to a goal or into the unexplored."""
        states = self._states
        todo = [*goals, *range(states.expanded, len(states))]
        able = set(todo)
        for marking in todo:
            for arc in self._incoming[marking]:
                if states.sources[arc] not in able:
                    able.add(states.sources[arc])
                    todo.append(states.sources[arc])
        return [marking for marking in range(len(states)) if marking not in able]

    @cached_property
    def _closed(self) -> set[int]:
        """The markings whose whole future is explored."""
        return set(range(len(self._states)) if self._states.complete else self._unable([]))

    def _home(self, goal: str, number: int | None) -> Verdict | None:
        if lost := self._unable([] if number is None else [number]):
            return self._subject.cut_off(self._path(lost[0]), goal, "every way on was explored")
        return self._checked(f"the {goal} marking can always be reached")

    def cyclic(self) -> Verdict | None:
        return self._home("initial", 0)

    def option_to_complete(self) -> Verdict | None:
        return self._home("final", self._states.final)

    def sound(self) -> Verdict | None:
        for marking, tokens in enumerate(self._states.markings):
            if self._covers(tokens, self._states.packing.final):
                return self._subject.improper(self._path(marking))
        if self._states.complete:
            for verdict in (self.option_to_complete(), self.quasi_live()):
                if verdict and not verdict.holds:
                    return verdict
        return self._checked("it can always complete, properly, and no transition is dead")

    def live(self) -> Verdict | None:
        """A system is live if every transition fires in each bottom component of its graph."""
        states, subject, closed = self._states, self._subject, self._closed
        if not subject.transitions:
            return yes("there is no transition")
        if deadlocks := closed.difference(states.sources):
            return subject.dead(self._path(min(deadlocks)), 0, "the system is in a deadlock")
        nx = load("networkx")
        arcs = [arc for arc in self._arcs if states.sources[arc] in closed]
        graph = nx.DiGraph((states.sources[arc], states.targets[arc]) for arc in arcs)
        first: dict[int, int] = {}  # stands for the component
        for component in nx.strongly_connected_components(graph):
            first |= dict.fromkeys(component, min(component))
        fired: dict[int, set[int]] = {marking: set() for marking in sorted(set(first.values()))}
        left = set()
        for arc in arcs:
            component = first[states.sources[arc]]
            fired[component].add(states.fired[arc])
            if first[states.targets[arc]] != component:
                left.add(component)
        for marking, seen in fired.items():
            if marking not in left and len(seen) < len(subject.transitions):
                t = min(set(subject.transitions) - seen)
                return subject.dead(self._path(marking), t, "every way on was explored")
        return self._checked("every transition can always fire again")

    def persistent(self) -> Verdict | None:
        states, guard, taken = self._states, self._states.packing.guard, self._states.packing.taken
        for source, t, target in zip(states.sources, states.fired, states.targets, strict=True):
            for rival in self._subject.rivals[t]:
                before, after = states.markings[source] | guard, states.markings[target] | guard
                if (before - taken[rival]) & guard == guard != (after - taken[rival]) & guard:
                    return self._subject.conflict(self._path(source), t, rival)
        return self._checked("no transition disables another")
