"""The order encoding, for safe acyclic systems: choose a run, and match events to it.

No marking is tracked. A matching is an alignment exactly when no transition is matched to an
earlier event than one that precedes it. So each transition has a ladder of variables, "I or a
predecessor is matched to event i or later", with a rung only where that could ever conflict.
Sets of events are bit masks.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise

from satalign.analysis.facts import Facts
from satalign.encoding.bounded import Formula
from satalign.encoding.cnf import FALSE, TRUE, Cnf, Totalizer
from satalign.encoding.runs import Runs
from satalign.model import Alignment, Move, Trace

PROOF = "the order encoding holds every run of a safe acyclic system"
_COUNTED = 3  # deviations per label up to which its events and transitions are kept in balance


class OrderFormula(Formula):
    """With `tight`, it holds only the alignments that fire every dear transition in step."""

    def __init__(
        self, facts: Facts, runs: Runs, trace: Trace, cnf: Cnf, *, tight: bool = False
    ) -> None:
        super().__init__(cnf, None if tight else PROOF)
        self._facts, self._runs, self._trace = facts, runs, trace
        cnf.variables = runs.cnf.variables
        cnf.clauses += runs.cnf.clauses
        self._events: dict[str | None, list[int]] = defaultdict(list)
        for position, activity in enumerate(trace):
            self._events[activity].append(position)
        system = facts.system
        cnf.checkpoint(coming=5 * system.pairings(trace))
        self._pinned = [tight and price > 0 for price in facts.prices.model]
        self._positions = [self._events.get(label, []) for label in system.labels]
        if tight and not self._narrow():
            self._positions = [[] for _ in system.transitions]
        # For each transition, "fires in step with this event" for each of its positions.
        self._matches = [cnf.block(len(positions)) for positions in self._positions]
        self._ladders: dict[int, tuple[list[int], range]] = {}
        self._keep_order()
        for t in system.transitions:
            if not self._matches[t]:
                self._charge_model_move(t, runs.used[t])
        for activity in dict.fromkeys(trace):
            cnf.checkpoint()
            self._match(activity)

    def _narrow(self) -> bool:
        """Keep the positions that leave room for all that must fire in step before and after.

        Returns `False` if a transition that must fire has none left.
        """
        runs, positions = self._runs, self._positions
        earliest, latest = [0] * len(positions), [len(self._trace)] * len(positions)
        for t in runs.order:
            first = max([0, *(earliest[u] for u, _ in runs.before[t] if runs.used[u] == TRUE)])
            if self._pinned[t]:
                positions[t] = positions[t][bisect_left(positions[t], first) :]
                first = positions[t][0] + 1 if positions[t] else len(self._trace)
            earliest[t] = first
        for t in reversed(runs.order):
            last = latest[t]
            if self._pinned[t]:
                positions[t] = positions[t][: bisect_left(positions[t], last)]
                last = positions[t][-1] if positions[t] else -1
            if runs.used[t] == TRUE:
                if last < 0:
                    return False
                for u, _ in runs.before[t]:
                    latest[u] = min(latest[u], last)
        return True

    def _keep_order(self) -> None:
        runs, labels, pinned = self._runs, self._facts.system.labels, self._pinned
        masks = {label: sum(1 << i for i in found) for label, found in self._events.items()}
        own = [masks.get(label, 0) for label in labels]
        below = [0] * len(own)  # the events to which a successor may be matched
        for t in reversed(runs.order):
            asked = own[t] if pinned[t] else own[t] | below[t]
            for u, _ in runs.before[t]:
                below[u] |= asked
        above = own.copy()  # those to which the transition or a predecessor may be matched
        everything = (1 << len(self._trace)) - 1
        for t in runs.order:
            if pinned[t]:
                self._pin(t)
                continue
            for u, _ in runs.before[t]:
                above[t] |= above[u]
            # Each question "matched to j or later?" goes to the first candidate from j on.
            asked, others = below[t] | own[t] << 1, everything & ~above[t]
            self._link(t, (others + (asked & others) | asked) & above[t])

    def _link(self, t: int, rung_mask: int) -> None:
        cnf, positions = self.cnf, self._positions[t]
        clauses, matches = cnf.clauses, self._matches[t]
        rungs, ladder = _bits(rung_mask), cnf.block(rung_mask.bit_count())
        if rungs:
            cnf.checkpoint()
            self._ladders[t] = rungs, ladder
            clauses += [(-higher, lower) for lower, higher in pairwise(ladder)]
            for position, match in zip(positions, matches, strict=True):
                k = bisect_right(rungs, position)
                if k:
                    clauses.append((-match, ladder[k - 1]))
                if k < len(rungs):
                    clauses.append((-match, -ladder[k]))
        for u, takes in self._runs.before[t]:
            if u in self._ladders:
                their_rungs, theirs = self._ladders[u]
                for position, match in zip(positions, matches, strict=True):
                    if (k := bisect_left(their_rungs, position)) < len(theirs):
                        clauses.append((-match, -theirs[k]))
                for position, rung in zip(rungs, ladder, strict=True):
                    if (k := bisect_left(their_rungs, position)) < len(theirs):
                        clauses.append(
                            (-theirs[k], rung) if takes == TRUE else (-theirs[k], -takes, rung)
                        )

    def _pin(self, t: int) -> None:
        """A transition that must fire in step: its ladder says exactly which event it takes."""
        cnf, positions = self.cnf, self._positions[t]
        cnf.checkpoint()
        ladder = cnf.block(len(positions))
        self._ladders[t] = positions, ladder
        rungs = [*ladder, FALSE]
        cnf.add(-self._runs.used[t], rungs[0])
        for match, (here, later) in zip(self._matches[t], pairwise(rungs), strict=True):
            cnf.clauses += (-later, here), (-match, here), (-match, -later), (match, -here, later)
        for u, takes in self._runs.before[t]:
            for position, theirs in zip(*self._ladders.get(u, ((), ())), strict=True):
                cnf.add(-theirs, -takes, rungs[bisect_right(positions, position)])

    def _charge_model_move(self, t: int, literal: int) -> None:
        if self._pinned[t]:
            self.cnf.add(-literal)
        else:
            self.charge(literal, self._facts.prices.model[t])

    def _match(self, activity: str) -> None:
        """Pair off the events and the transitions of one label, and price what is left over."""
        cnf, prices, used = self.cnf, self._facts.prices, self._runs.used
        carriers = self._facts.system.labelled.get(activity, [])
        columns: dict[int, list[int]] = {position: [] for position in self._events[activity]}
        for t in carriers:
            for position, match in zip(self._positions[t], self._matches[t], strict=True):
                columns[position].append(match)
        idle = [
            FALSE if self._pinned[t] and used[t] == TRUE else cnf.none_of(self._matches[t])
            for t in carriers
        ]
        events, surplus = len(columns), len(carriers) - len(columns)
        for column in columns.values():
            cnf.at_most_one(column)
        if not surplus and set(idle) == {FALSE}:  # then no event is left over either
            skipped = [FALSE] * events
            cnf.clauses += (column or [FALSE] for column in columns.values())
        else:
            skipped = [cnf.none_of(column) for column in columns.values()]
        if min(events, len(carriers)) > max(1, abs(surplus) // 4) and {*idle, *skipped} != {FALSE}:
            # Implied, but without it every refutation is a pigeonhole argument.
            fewer, more = (skipped, idle) if surplus >= 0 else (idle, skipped)
            low, high = Totalizer(cnf, fewer, exact=True), Totalizer(cnf, more, exact=True)
            cnf.checkpoint(coming=2 * len(more) * (abs(surplus) + _COUNTED))
            for k in range(_COUNTED + 1):
                a, b = low.at_least(k), high.at_least(k + abs(surplus))
                cnf.add(-a, b)
                cnf.add(a, -b)
        tariffs = {(used[t], prices.model[t], prices.sync[t]) for t in carriers}
        if len(tariffs) == 1 and used[carriers[0]] == TRUE:
            self._charge_in_pairs(activity, carriers[0], idle, skipped)
            return
        # Charge for the scarcer side, so that no core has to discover the surplus.
        log = prices.log(activity)
        base = log if surplus < 0 else self._facts.least_price(activity)
        self.offset += base * events
        for literal in skipped:
            self.charge(literal, log - base)
        for t, unmatched in zip(carriers, idle, strict=True):
            cnf.add(used[t], unmatched)
            self.charge(-unmatched, prices.sync[t] - base)
            if prices.model[t]:
                self._charge_model_move(t, cnf.none_of([-used[t], -unmatched]))

    def _charge_in_pairs(self, activity: str, t: int, idle: list[int], skipped: list[int]) -> None:
        """Where all transitions of a label fire and cost the same, one side fixes the price."""
        prices = self._facts.prices
        model, log, sync = prices.model[t], prices.log(activity), prices.sync[t]
        fewer = skipped if len(skipped) < len(idle) else idle
        self.offset += model * len(idle) + log * len(skipped)
        for literal in fewer:
            self.charge(-literal, sync - model - log)

    def _moves(self, true: set[int]) -> Alignment:
        system, runs, end = self._facts.system, self._runs, len(self._trace)
        fired = [t for t in runs.order if runs.used[t] in true]
        matched = {
            t: self._positions[t][match - self._matches[t].start]
            for t in fired
            for match in self._matches[t]
            if match in true
        }
        due = dict.fromkeys(fired, end) | matched  # the first event that needs the transition
        for t in reversed(fired):
            for u, _ in runs.before[t]:
                if u in due and u not in matched:
                    due[u] = min(due[u], due[t])
        gaps: list[list[Move]] = [[] for _ in range(end + 1)]
        events = [Move(activity, None) for activity in self._trace]
        for t in fired:
            if t in matched:
                events[due[t]] = system.sync_move[t]
            else:
                gaps[due[t]].append(system.model_move[t])
        return tuple(
            m for gap, event in zip(gaps, events, strict=False) for m in (*gap, event)
        ) + tuple(gaps[end])


def _bits(mask: int) -> list[int]:
    return [position for position, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]
