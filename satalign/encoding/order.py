"""The order encoding, for safe acyclic systems: choose a run, and match events to it.

No marking is tracked. A matching is an alignment exactly when no transition is matched to an
earlier event than one that precedes it.
"""

from bisect import bisect_left
from collections import defaultdict

from satalign.analysis.facts import Facts
from satalign.encoding.bounded import Formula
from satalign.encoding.cnf import FALSE, TRUE, Cnf
from satalign.encoding.ladders import Ladder, order_directly, order_in_relay, own_ladder
from satalign.encoding.runs import Runs
from satalign.model import Alignment, Move, Trace

PROOF = "the order encoding holds every run of a safe acyclic system"


def repeats_labels(facts: Facts, trace: Trace) -> bool:
    """Do events have a real choice of transitions? Then the matching is the hard part."""
    return facts.system.pairings(trace) > 2 * len(trace)


class OrderFormula(Formula):
    """With `tight`, it holds only the alignments that fire every dear transition in step."""

    def __init__(
        self, facts: Facts, runs: Runs, trace: Trace, cnf: Cnf, *, tight: bool = False
    ) -> None:
        super().__init__(cnf, None if tight else PROOF)
        self._facts, self._runs, self._trace = facts, runs, trace
        cnf.variables = runs.cnf.variables
        cnf.clauses += runs.cnf.clauses
        self._events: dict[str, list[int]] = defaultdict(list)
        for position, activity in enumerate(trace):
            self._events[activity].append(position)
        system = facts.system
        cnf.checkpoint(coming=5 * system.pairings(trace))
        self._pinned = [tight and price > 0 for price in facts.prices.model]
        self._positions = [[] if a is None else self._events.get(a, []) for a in system.labels]
        if tight and not self._narrow():
            cnf.add(FALSE)
            return
        self._own: list[Ladder] = []
        self._matches: list[list[int]] = []
        for t, positions in enumerate(self._positions):
            sure = self._pinned[t] and runs.used[t] == TRUE
            ladder, matches = own_ladder(cnf, positions, sure=sure)
            self._own.append(ladder)
            self._matches.append(matches)
            if not positions:
                self._charge_model_move(t, runs.used[t])
        if not tight and repeats_labels(facts, trace) and runs.ancestors is not None:
            order_directly(cnf, runs.ancestors, self._own)
        else:
            order_in_relay(cnf, runs, self._own, self._pinned)
        for activity in self._events:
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
        idle = [-self._own[t].rungs[0] for t in carriers]
        events, surplus = len(columns), len(carriers) - len(columns)
        if not surplus and set(idle) == {FALSE}:  # then no event is left over either
            skipped = [FALSE] * events
            cnf.exactly_one_each(list(columns.values()))
        else:
            skipped = [cnf.one_or_none(column) for column in columns.values()]
            if min(events, len(carriers)) > max(1, abs(surplus) // 4):
                # Implied, but without it every refutation is a pigeonhole argument.
                cnf.keep_balance(idle, skipped)
        kinds = {(used[t], prices.model[t], prices.sync[t]) for t in carriers}
        if len(kinds) == 1 and used[carriers[0]] == TRUE:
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
            t: position
            for t in fired
            for position, match in zip(self._positions[t], self._matches[t], strict=True)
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
