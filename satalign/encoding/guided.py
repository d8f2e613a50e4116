"""The rounds encoding, cut down to the moves that a dual of the marking equation allows.

The price of an alignment is the dual's bound plus the *reduced costs* of its moves, and of its
tokens for waiting through events. None is negative, so a cheap alignment has few to choose from.
"""

from collections.abc import Sequence
from typing import NamedTuple

from satalign.analysis.facts import Facts
from satalign.encoding.cnf import Cnf
from satalign.encoding.rounds import RoundsFormula, Template, Templates, Tokens
from satalign.model import Trace


class Guide(NamedTuple):
    """Reduced costs over `scale`, by position. They may add up to `slack`."""

    gaps: list[dict[int, int]]  # of the model moves on offer, in the order of a round
    events: list[dict[int, int]]  # of the synchronous moves on offer
    skips: list[int]  # of the log move
    waits: list[dict[int, int]]  # of a token on a place that the event leaves alone
    offset: int
    scale: int
    slack: int


class _GuidedTemplates(Templates):
    def __init__(self, facts: Facts, guide: Guide, tokens: int) -> None:
        system = facts.system
        # A token only passes through a place unless an event, a split or a join leaves it there.
        resting = {p for event in guide.events for t in event for p, _ in system.postset[t]}
        for t in {t for gap in guide.gaps for t in gap}:
            if len(system.postset[t]) > 1 or any(n > 1 for _, n in system.postset[t]):
                resting.update(p for p, _ in system.postset[t])
        room = system.most_tokens * tokens
        capacities = [
            room if p in resting or system.awaited[p] or system.initial[p] else 1
            for p in system.places
        ]
        super().__init__(facts, capacities, [], repeated=True)
        self._guide = guide
        self._known: dict[Sequence[int], Template] = {}

    def _template(self, steps: tuple[int, ...], cnf: Cnf) -> Template:
        if steps not in self._known:
            self._known[steps] = Template(self.facts, self.capacities, steps, cnf)
        return self._known[steps]

    def along(self, trace: Trace, cnf: Cnf) -> list[tuple[Template, Template | None]]:
        *gaps, last = map(tuple, self._guide.gaps)
        events = (self._template(tuple(event), cnf) for event in self._guide.events)
        pairs = zip((self._template(gap, cnf) for gap in gaps), events, strict=True)
        return [
            *pairs,
            (self._template(last * 3, cnf), None),
        ]  # which has to clear all that is left


class GuidedFormula(RoundsFormula):
    """A place has room for so many `tokens` of the heaviest arc.

    Near the dual's bound the objective is in reduced costs, so the solver starts from that bound.
    Further off they come in many small fractions, and the true prices make for fewer cores.
    """

    def __init__(self, facts: Facts, trace: Trace, cnf: Cnf, guide: Guide, tokens: int) -> None:
        self._guide, self._loose = guide, guide.slack >= guide.scale
        self._skipped: dict[int, int] = {}
        super().__init__(_GuidedTemplates(facts, guide, tokens), trace, cnf)
        if not self._loose:
            self.offset += guide.offset
            self.scale = guide.scale

    def _charge_within_slack(self, literal: int, price: int) -> None:
        if price > self._guide.slack:
            self.cnf.add(-literal)
        elif not self._loose:
            self.charge(literal, price)

    def _price_round(self, position: int, steps: Sequence[int], fires: range) -> None:
        if position in self._skipped:  # just in time, no model move comes before a log move
            for literal in fires:
                self.cnf.add(-literal, -self._skipped[position])
        if self._loose:
            super()._price_round(position, steps, fires)
        for t, literal in zip(steps, fires, strict=True):
            self._charge_within_slack(literal, self._guide.gaps[position][t])

    def _price_event(self, position: int, steps: Sequence[int], fires: range, held: Tokens) -> None:
        guide, system = self._guide, self._facts.system
        if self._loose:
            super()._price_event(position, steps, fires, held)
        self._skipped[position] = self.cnf.none_of(fires)
        self._charge_within_slack(self._skipped[position], guide.skips[position])
        for t, literal in zip(steps, fires, strict=True):
            self._charge_within_slack(literal, guide.events[position][t])
        for p, price in guide.waits[position].items():
            given = {
                x: n
                for t, x in zip(steps, fires, strict=True)
                for q, n in system.postset[t]
                if q == p
            }
            for count in range(1, len(held[p]) + 1):
                self._charge_within_slack(self._waiting(held[p], count, given), price)

    def _waiting(self, held: Sequence[int], count: int, given: dict[int, int]) -> int:
        """A literal for: so many of the tokens held after the event were not given by it."""
        if not given:
            return held[count - 1]
        waiting = self.cnf.new()
        self.cnf.add(-held[count - 1], *given, waiting)
        for fires, more in given.items():
            if count + more <= len(held):
                self.cnf.add(-fires, -held[count + more - 1], waiting)
        return waiting
