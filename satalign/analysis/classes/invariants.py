"""What the marking equation proves: weightings of the places that no transition increases."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice

from satalign.analysis.classes import linear
from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, yes
from satalign.analysis.classes.walks import Run, Walks, aimed, find_overflow, find_pump, pile
from satalign.deadline import NEVER
from satalign.imports import load

TRIES = 12  # linear programs or further runs for one property


class Invariants:
    def __init__(self, subject: Subject, walks: Walks) -> None:
        self._subject, self._walks = subject, walks

    @cached_property
    def _ceilings(self) -> list[int] | None:
        """For each place, a number of tokens that it never exceeds."""
        subject = self._subject
        if not subject.transitions or not subject.places:
            return list(subject.initial)
        if not linear.fits(subject.effect, subject.initial):
            return None
        bounds = load("satalign.analysis.subinvariants").structural_bounds
        found: list[int] | None = bounds(subject, None, NEVER)
        return found

    @cached_property
    def _piles(self) -> list[Run]:
        """Runs that try to fill the places with the most room."""
        room = self._ceilings or [len(producers) for producers in self._subject.producers]
        places = sorted(self._subject.places, key=lambda p: -room[p])
        return [pile(self._subject, p) for p in places[:TRIES]]

    def bound(self) -> int | None:
        if self._ceilings is None:
            return None
        most = max(self._ceilings, default=0)
        return (
            most if any(run.peak == most for run in (*self._walks.runs(), *self._piles)) else None
        )

    def bounded(self) -> Verdict | None:
        if self._ceilings is not None:
            return yes("each place has weight in a sum of tokens that no transition increases")
        found = (find_pump(self._subject, run) for run in self._piles)
        return next(filter(None, found), None) or self._repetition_fired()

    def _repetition_fired(self) -> Verdict | None:
        """Find transitions that together lose nothing and gain; go there, and fire only those."""
        subject = self._subject
        losses = [{p: -change for p, change in column.items()} for column in subject.effect]
        rows = linear.transpose(losses, len(subject.places))
        gains = [sum(column.values()) for column in subject.effect]
        counts = linear.separate(rows, gains, signed=False)
        if counts is None:
            return None
        wanted = {t for t in subject.transitions if counts[t]}
        approach = aimed(subject, sorted(wanted), restless=True)

        def policy(run: Run) -> int | None:
            ready = run.enabled & wanted
            return min(ready, key=lambda t: (run.fired[t], t)) if ready else approach(run)

        return find_pump(subject, Run(subject, policy))

    def safe(self) -> Verdict | None:
        if self._ceilings is not None and max(self._ceilings, default=0) <= 1:
            return yes("sums of tokens that no transition increases leave no room for a second")
        return next(filter(None, (find_overflow(self._subject, run) for run in self._piles)), None)

    def _weights(
        self, start: Sequence[int], goal: Sequence[int], *, signed: bool
    ) -> dict[str, int] | None:
        """A weighting that no transition increases, and under which the goal is the heavier."""
        gap = [wanted - had for had, wanted in zip(start, goal, strict=True)]
        found = linear.separate(self._subject.effect, gap, signed=signed)
        if found is None:
            return None
        return {p: y for p, y in zip(self._subject.net.places, found, strict=True) if y}

    def quasi_live(self) -> Verdict | None:
        subject = self._subject
        for t in self._walks.unfired()[:TRIES]:
            needed = dict(subject.preset[t])
            goal = [needed.get(p, 0) for p in subject.places]
            if weights := self._weights(subject.initial, goal, signed=False):
                return subject.dead([], t, "no marking has the weight it needs", weights=weights)
        return None

    def _too_light(self, steps: list[int], goal: str) -> Verdict | None:
        subject = self._subject
        if weights := self._weights(subject.after(steps), subject.goal(goal), signed=True):
            proof = "the marking equation has no solution"
            return subject.cut_off(steps, goal, proof, weights=weights)
        return None

    def easy_sound(self) -> Verdict | None:
        return self._too_light([], "final") or self._solution_fired()

    def _solution_fired(self) -> Verdict | None:
        """In acyclic systems, S-systems and T-systems a least solution fires in any order."""
        subject = self._subject
        rows = linear.transpose(subject.effect, len(subject.places))
        gap = [wanted - had for had, wanted in zip(subject.initial, subject.final, strict=True)]
        counts = linear.counts(rows, len(subject.transitions), gap)
        if counts is None:
            return None
        run = Run(
            subject,
            lambda run: min((t for t in run.enabled if run.fired[t] < counts[t]), default=None),
        )
        return subject.complete_run(run.steps) if tuple(run.tokens) == subject.final else None

    def _home(self, goal: str) -> Verdict | None:
        found = (self._too_light(run.steps, goal) for run in islice(self._walks.runs(), TRIES))
        return next(filter(None, found), None)

    def cyclic(self) -> Verdict | None:
        return self._home("initial")

    def option_to_complete(self) -> Verdict | None:
        return self._home("final")
