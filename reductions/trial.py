"""Try one reduction on one source, and check every claim that it makes."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from random import Random
from typing import Any

from reductions.problem import Problem, Search
from reductions.problems.brute_force import find_alignment
from reductions.reduction import Reduction, Rule
from satalign.deadline import ExhaustedError
from satalign.errors import CheckError, NotApplicableError
from satalign.model import Align, Cost

STEPS = 400_000  # for deciding a target
_FURTHER_WITNESSES = 2  # beside the first; each comes from a search in random order
_FURTHER_STEPS = 3_000


@dataclass
class Trial:
    """What each check found, by the check's name. An undecided check has not passed."""

    failed: dict[str, str] = field(default_factory=dict)
    undecided: dict[str, str] = field(default_factory=dict)

    @contextmanager
    def checking(self, check: str) -> Iterator[None]:
        try:
            yield
        except ExhaustedError as error:
            self.undecided[check] = str(error)
        except CheckError as error:
            self.failed[check] = str(error)
        except Exception as error:  # a map that crashes has a fault like any other
            self.failed[check] = f"{type(error).__name__}: {error}"


def run_trial(rule: Rule, source: Any, witness: Any, seed: int, steps: int = STEPS) -> Trial | None:
    """Check a source whose witness is known, or is `None` for a no.

    Return `None` if a later step of a chain does not apply to this source.
    """
    trial, reduction, rng = Trial(), rule(source), Random(seed)
    with trial.checking("build"):
        try:
            target = reduction.target()
        except NotApplicableError:
            if len(rule.steps()) == 1:
                raise
            return None
    if trial.failed or trial.undecided:
        return trial
    with trial.checking("size"):
        if (size := rule.gives.size(target)) > (bound := reduction.size_bound()):
            raise CheckError(f"the target has size {size}, above the bound {bound}")
    _check_classes(trial, reduction, target)
    with trial.checking("claims"):
        reduction.check_claims(target)
    with trial.checking("answer"):
        found = rule.gives.solve(target, Search(steps))
        if (witness is None) != (found is None):
            answers = ("no", "yes") if witness is None else ("yes", "no")
            raise CheckError("the source's answer is {}, but the target's is {}".format(*answers))
    if "answer" in trial.failed:
        return trial
    decided = "answer" not in trial.undecided
    with trial.checking("cost"):
        if decided and (cost := reduction.optimal_cost(witness is not None)) is not None:
            check_optimum(target, cost, steps)
    if witness is not None:
        with trial.checking("forward"):
            for given in _witnesses(rule.takes, source, witness, rng):
                rule.gives.check(target, image := reduction.forward(given))
                with trial.checking("backward"):
                    rule.takes.check(source, reduction.backward(image))
        with trial.checking("backward"):
            for given in _witnesses(rule.gives, target, found, rng) if decided else ():
                rule.takes.check(source, reduction.backward(given))
    return trial


def _check_classes(trial: Trial, reduction: Reduction[Any, Any, Any, Any], target: Any) -> None:
    given = reduction.takes.classes(reduction.source, reduction.keeps)
    promised = reduction.classes(name for name, holds in given.items() if holds)
    for name in dict.fromkeys((*promised, *reduction.gives.requires)):
        with trial.checking(f"class {name}"):
            holds = reduction.gives.classes(target, [name])[name]
            if holds is None:
                raise ExhaustedError(f"it is not known whether the target is in the class {name}")
            if not holds:
                raise CheckError(f"the target is not in the class {name}")


def _witnesses(problem: Problem[Any, Any], case: Any, first: Any, rng: Random) -> list[Any]:
    """The decider's witness and a few more, each checked, so that no map is blamed for them."""
    found = [first]
    for _ in range(_FURTHER_WITNESSES):
        with suppress(ExhaustedError):
            if (other := problem.solve(case, Search(_FURTHER_STEPS, rng))) is None:
                raise CheckError(f"the decider of {problem.name} gives both answers")
            if other not in found:
                found.append(other)
    for witness in found:
        try:
            problem.check(case, witness)
        except CheckError as error:
            raise CheckError(f"the decider of {problem.name} is at fault: {error}") from None
    return found


def check_optimum(target: Align, cost: Cost, steps: int) -> None:
    def within(threshold: Cost) -> bool:
        question = Align(target.system, target.trace, threshold, target.costs)
        return find_alignment(question, Search(steps)) is not None

    prices = [price for table in vars(target.costs).values() for price in table.values()]
    unit = Fraction(1, lcm(*(price.denominator for price in (cost, *prices))))
    if not within(cost) or (cost > 0 and within(cost - unit)):
        raise CheckError(f"the optimal cost is not {cost}")
