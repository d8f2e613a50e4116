"""Single runs, aimed or random. They reach depths that an exploration never gets to."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random

from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, yes
from satalign.analysis.siphons import empty_siphon, empty_trap
from satalign.imports import load

LONGEST = 20_000  # steps in one run, unless the net is larger
BUDGET = 150_000  # steps in all the runs that are not aimed at the final marking
RANDOM_RUNS = 30

Policy = Callable[["Run"], int | None]


class Run:
    """Fire what the policy picks until it picks nothing, and note when things first happen."""

    def __init__(self, subject: Subject, policy: Policy) -> None:
        self._subject = subject
        self.steps: list[int] = []
        self.fired: Counter[int] = Counter()
        self.tokens = list(subject.initial)
        self.enabled = set(filter(self._enables, subject.transitions))
        self.peak = max(self.tokens, default=0)
        self.records: list[int] = []  # the lengths at which the peak rose
        self.conflict: tuple[list[int], int, int] | None = None
        self.covered: dict[bool, int] = {}  # the final marking: exactly, or with more
        self._lacking = {p for p in subject.places if self.tokens[p] < subject.final[p]}
        self._surplus = sum(self.tokens) - sum(subject.final)
        size = len(subject.transitions)
        length = max(4 * size + 50, min(LONGEST, 2 * size * sum(self.tokens)))
        while True:
            if not self._lacking:
                self.covered.setdefault(not self._surplus, len(self.steps))
            t = policy(self) if self.enabled and len(self.steps) < length else None
            if t is None:
                break
            self._fire(t)

    def _enables(self, t: int) -> bool:
        return all(self.tokens[p] >= weight for p, weight in self._subject.preset[t])

    def _fire(self, t: int) -> None:
        subject, tokens, effect = self._subject, self.tokens, self._subject.effect[t]
        for p, change in effect.items():
            tokens[p] += change
            self._surplus += change
            (self._lacking.add if tokens[p] < subject.final[p] else self._lacking.discard)(p)
            if tokens[p] > self.peak:
                self.peak = tokens[p]
                self.records.append(len(self.steps) + 1)
        for u in (u for p in effect for u in subject.consumers[p]):
            if self._enables(u):
                self.enabled.add(u)
            elif u in self.enabled:
                self.enabled.remove(u)
                if u != t and self.conflict is None:
                    self.conflict = self.steps.copy(), t, u
        self.steps.append(t)
        self.fired[t] += 1


def aimed(subject: Subject, goals: Iterable[int], *, restless: bool = False) -> Policy:
    """Always fire the transition that is nearest to one of the goal nodes.

    A `restless` run prefers what has fired least, so that no loop can hold it.
    """
    layers = load("networkx").bfs_layers(subject.graph.reverse(copy=False), list(goals))
    distance = {node: depth for depth, layer in enumerate(layers) for node in layer}

    def policy(run: Run) -> int | None:
        if restless:
            far = len(distance)
            return min(run.enabled, key=lambda t: (run.fired[t], distance.get(t, far), t))
        return min(run.enabled & distance.keys(), key=lambda t: (distance[t], t), default=None)

    return policy


def pile(subject: Subject, place: int) -> Run:
    """Bring tokens to a place, and fire nothing that takes one away."""
    nearest = aimed(subject, [~place])
    takers = {t for t in subject.consumers[place] if subject.effect[t].get(place, 0) < 0}

    def policy(run: Run) -> int | None:
        run.enabled -= takers
        return nearest(run)

    return Run(subject, policy)


class Walks:
    """The runs are the same each time, and are made only as they are needed."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._made: list[Run] = []
        self._maker = self._make()

    def runs(self) -> Iterator[Run]:
        yield from self._made
        for run in self._maker:
            self._made.append(run)
            yield run

    def _make(self) -> Iterator[Run]:
        subject = self._subject
        ends = [~p for p in subject.places if subject.final[p]]
        yield Run(subject, aimed(subject, ends, restless=True))
        yield Run(subject, aimed(subject, ends))
        rng, spent = Random(0), 0
        for _ in range(RANDOM_RUNS):
            if spent < BUDGET // 2:
                yield Run(subject, lambda run: rng.choice(sorted(run.enabled)))
                spent += len(self._made[-1].steps) + len(subject.places)
        seen = {t for run in self._made for t in run.fired}
        for t in reversed(subject.transitions):
            for restless in (False, True):
                if t not in seen and spent < BUDGET:
                    yield Run(subject, aimed(subject, [t], restless=restless))
                    spent += len(self._made[-1].steps) + len(subject.places)
                    seen.update(self._made[-1].fired)

    def unfired(self) -> list[int]:
        return sorted(set(self._subject.transitions).difference(*(r.fired for r in self.runs())))

    def bounded(self) -> Verdict | None:
        found = (find_pump(self._subject, run) for run in self.runs())
        return next(filter(None, found), None)

    def safe(self) -> Verdict | None:
        found = (find_overflow(self._subject, run) for run in self.runs())
        return next(filter(None, found), None)

    def quasi_live(self) -> Verdict | None:
        dead = self._starved([])
        return dead or (None if self.unfired() else yes("every transition fires in some run"))

    def persistent(self) -> Verdict | None:
        return next((self._subject.conflict(*r.conflict) for r in self.runs() if r.conflict), None)

    def easy_sound(self) -> Verdict | None:
        if lost := self._blocked([], "final"):
            return lost
        found = (run.steps[: run.covered[True]] for run in self.runs() if True in run.covered)
        return next(map(self._subject.complete_run, found), None)

    def sound(self) -> Verdict | None:
        found = (run.steps[: run.covered[False]] for run in self.runs() if False in run.covered)
        return next(map(self._subject.improper, found), None)

    def live(self) -> Verdict | None:
        for run in self.runs():
            if not run.enabled and self._subject.transitions:
                deadlock = self._subject.dead(run.steps, 0, "the system is in a deadlock")
                return _earliest(run.steps, self._starved) or deadlock
            if dead := _earliest(run.steps, self._starved):
                return dead
        return None

    def cyclic(self) -> Verdict | None:
        return self._home("initial")

    def option_to_complete(self) -> Verdict | None:
        return self._home("final")

    def _home(self, goal: str) -> Verdict | None:
        for run in self.runs():
            if lost := _earliest(run.steps, lambda steps: self._blocked(steps, goal)):
                return lost
            if not run.enabled and tuple(run.tokens) != self._subject.goal(goal):
                return self._subject.cut_off(run.steps, goal, "the system is in a deadlock")
        return None

    def _starved(self, steps: Sequence[int]) -> Verdict | None:
        subject = self._subject
        siphon = empty_siphon(subject, subject.after(steps))
        t = min((t for p in siphon for t in subject.consumers[p]), default=None)
        if t is None:
            return None
        proof = "it takes from a siphon that is empty"
        return subject.dead(steps, t, proof, siphon=subject.place_names(siphon))

    def _blocked(self, steps: Sequence[int], goal: str) -> Verdict | None:
        subject = self._subject
        tokens, wanted = subject.after(steps), subject.goal(goal)
        siphon = empty_siphon(subject, tokens)
        if any(wanted[p] for p in siphon):
            proof = "it marks a siphon that is empty"
            return subject.cut_off(steps, goal, proof, siphon=subject.place_names(siphon))
        trap = empty_trap(subject, wanted)
        if any(tokens[p] for p in trap):
            proof = "it needs a trap to be empty that is marked"
            return subject.cut_off(steps, goal, proof, trap=subject.place_names(trap))
        return None


def _earliest(steps: list[int], doom: Callable[[list[int]], Verdict | None]) -> Verdict | None:
    """The verdict on the shortest prefix that gets one. All longer prefixes get one too."""
    if doom(steps) is None:
        return None
    length = bisect_left(range(len(steps)), True, key=lambda n: doom(steps[:n]) is not None)
    return doom(steps[:length])


def find_overflow(subject: Subject, run: Run) -> Verdict | None:
    prefixes = (run.steps[:length] for length in (0, *run.records))
    if run.peak < 2:
        return None
    return subject.overflow(next(steps for steps in prefixes if max(subject.after(steps)) > 1))


def find_pump(subject: Subject, run: Run) -> Verdict | None:
    """Look back from the first and the last records for steps that lose nothing and gain."""
    for end in sorted({*run.records[:4], *run.records[-2:]}):
        change: Counter[int] = Counter()
        losing: set[int] = set()
        gain = 0
        for start in reversed(range(end)):
            for p, tokens in subject.effect[run.steps[start]].items():
                change[p] += tokens
                gain += tokens
                (losing.add if change[p] < 0 else losing.discard)(p)
            if gain and not losing:
                return subject.pump(run.steps[:end], start)
    return None
