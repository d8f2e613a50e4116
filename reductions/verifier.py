"""Attack a reduction with many small sources, and shrink each counterexample."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any, Literal, NamedTuple

from reductions.problem import Json, Problem, Search
from reductions.reduction import Rule
from reductions.registry import find
from reductions.renaming import Renamer
from reductions.trial import STEPS, Trial, run_trial
from satalign.deadline import ExhaustedError
from satalign.errors import InputError, NotApplicableError
from satalign.formats.files import write_whole

CASES = 100

# A source that needs more steps is left out: its target would be out of reach.
_SOURCE_STEPS = 1_000
_FURTHER_STEPS = 10_000  # for the target of a stretched or renamed source
_DRAWS_PER_CASE = 40
_MOST_UNDECIDED = 5  # each costs a whole search, and one is enough to withhold a pass


@dataclass(frozen=True)
class Finding:
    """A source on which one check failed, or could not be decided."""

    reduction: str
    check: str
    message: str
    source: Any
    data: Json  # the source as JSON

    def save(self, folder: str | Path) -> Path:
        """Write the source to a file that is named after its content, and return the path."""
        text = json.dumps(self.data, indent=2) + "\n"
        stem = re.sub(r"[^A-Za-z0-9+]+", "-", self.reduction)[:100]
        path = Path(folder) / f"{stem}-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
        write_whole(path, text)
        return path

    def __str__(self) -> str:
        return f"{self.check}: {self.message}\n  source: {json.dumps(self.data)}"


@dataclass(frozen=True)
class Report:
    """`yes` and `no` count the distinct sources that were tried; `tiny` of them were enumerated.

    `skipped` counts those left out because their own decider gave up. There is one
    counterexample for each check that failed. `stretched` and `renamed` count further sources.
    """

    name: str
    yes: int
    no: int
    tiny: int
    skipped: int
    counterexamples: tuple[Finding, ...]
    undecided: tuple[Finding, ...]
    stretched: int = 0
    renamed: int = 0

    @property
    def status(self) -> Literal["passed", "failed", "undecided"]:
        if self.counterexamples:
            return "failed"
        return "passed" if self.yes + self.no and not self.undecided else "undecided"

    def headline(self) -> str:
        tried = "1 source" if self.yes + self.no == 1 else f"{self.yes + self.no:,} sources"
        return f"{self.name}: {self.status}, {tried} ({self.yes:,} yes, {self.no:,} no)"

    def __str__(self) -> str:
        return "\n".join([self.headline(), *map(str, (*self.counterexamples, *self.undecided))])


class _Solved(NamedTuple):
    source: Any
    witness: Any  # None for a no


def verify(
    reduction: Rule | str,
    *,
    cases: int = CASES,
    seed: int = 0,
    sources: Iterable[Any] | None = None,
    steps: int = STEPS,
) -> Report:
    """Try every tiny source and then `cases` random ones, or else just the `sources` given.

    Half of the random sources have each answer, as far as the problem's generator allows.
    `steps` limits the brute-force search on each target.

    >>> print(verify("partition-to-shuffle", cases=10))
    partition-to-shuffle: passed, 68 sources (59 yes, 9 no)
    """
    rule = find(reduction) if isinstance(reduction, str) else reduction
    if type(cases) is not int or cases < 0:
        raise InputError(f"the number of cases must be a whole number, 0 or more: {cases!r}")
    supply = _Supply(rule.takes)
    stream = supply.drawn(cases, seed) if sources is None else supply.given(sources, steps)
    answers: Counter[bool] = Counter()
    failures: dict[str, list[Finding]] = {}
    undecided: list[Finding] = []
    tried: list[Any] = []
    for source, witness in stream:
        if (trial := run_trial(rule, source, witness, seed, steps)) is None:
            continue
        answers[witness is not None] += 1
        for check, message in trial.failed.items():
            failures.setdefault(check, []).append(_finding(rule, check, message, source))
        undecided += (_finding(rule, *item, source) for item in trial.undecided.items())
        tried.append(source)
        if len(undecided) >= _MOST_UNDECIDED:
            break
    further = Counter[str]()
    for kind, solved in (
        () if sources is not None or failures else _further(rule, supply, tried, cases, seed)
    ):
        # Their targets may be out of reach. The checks that are decided count all the same.
        trial = run_trial(rule, *solved, seed, min(steps, _FURTHER_STEPS)) or Trial()
        further[kind] += 1
        for check, message in trial.failed.items():
            failures.setdefault(check, []).append(_finding(rule, check, message, solved.source))
    smallest = [min(same, key=lambda f: _size(rule, f.source)) for same in failures.values()]
    shrunk = tuple(_shrink(rule, finding, seed, steps) for finding in smallest)
    counts = answers[True], answers[False], supply.tiny, supply.skipped
    return Report(rule.name, *counts, shrunk, tuple(undecided[:1]), **further)


def _further(
    rule: Rule, supply: "_Supply", tried: list[Any], cases: int, seed: int
) -> Iterator[tuple[str, _Solved]]:
    """Some stretched sources, and those tried last with names that their targets introduced."""
    rng, skipped = Random(f"further {seed}"), supply.skipped
    stretched = supply.usable(rule.takes.stretched(rng) for _ in range(cases))
    yield from (("stretched", solved) for solved in islice(stretched, cases // 4))
    renamer = Renamer(rule, rng)
    renamed = (variant for source in tried[::-1][:cases] for variant in renamer.variants(source))
    yield from (("renamed", solved) for solved in supply.usable(renamed))
    supply.skipped = skipped


def _finding(rule: Rule, check: str, message: str, source: Any) -> Finding:
    return Finding(rule.name, check, message, source, rule.takes.to_json(source))


def _size(rule: Rule, source: Any) -> tuple[int, int]:
    return rule.takes.size(source), len(json.dumps(rule.takes.to_json(source)))


def _shrink(rule: Rule, finding: Finding, seed: int, steps: int) -> Finding:
    """Go on to a simpler source that fails the same check, until there is none."""
    supply = _Supply(rule.takes)
    while True:
        for source, witness in supply.usable(rule.takes.shrink(finding.source)):
            trial = run_trial(rule, source, witness, seed, steps) or Trial()
            if finding.check in trial.failed:
                finding = _finding(rule, finding.check, trial.failed[finding.check], source)
                break
        else:
            return finding


class _Supply:
    """Sources of one problem, each at most once, with their answers."""

    def __init__(self, problem: Problem[Any, Any]) -> None:
        self._problem = problem
        self._seen: set[str] = set()
        self.tiny = self.skipped = 0

    def usable(self, sources: Iterable[Any]) -> Iterator[_Solved]:
        """Those that are new, in the required classes, and quick to decide."""
        for source in sources:
            if (key := json.dumps(self._problem.to_json(source))) in self._seen:
                continue
            self._seen.add(key)
            try:
                self._problem.admit(source)
            except NotApplicableError:
                continue
            yield from self._solved(source, _SOURCE_STEPS)

    def given(self, sources: Iterable[Any], steps: int) -> Iterator[_Solved]:
        for source in sources:
            self._problem.admit(source)
            yield from self._solved(source, steps)

    def _solved(self, source: Any, steps: int) -> list[_Solved]:
        try:
            return [_Solved(source, self._problem.solve(source, Search(steps)))]
        except (ExhaustedError, RecursionError):
            self.skipped += 1
            return []

    def drawn(self, cases: int, seed: int) -> Iterator[_Solved]:
        for solved in self.usable(self._problem.tiny()):
            self.tiny += 1
            yield solved
        rng = Random(f"{self._problem} {seed}")
        room = {True: cases - cases // 2, False: cases // 2}
        spare: list[_Solved] = []
        draws = (self._problem.random(rng) for _ in range(_DRAWS_PER_CASE * cases))
        for solved in self.usable(draws):
            if not room[answer := solved.witness is not None]:
                spare.append(solved)
                continue
            room[answer] -= 1
            yield solved
            if not any(room.values()):
                return
        yield from spare[: sum(room.values())]
