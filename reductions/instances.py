"""Apply a reduction to one source, and carry the result on to an instance of Align."""

from typing import Any

from reductions.problem import Search
from reductions.reduction import Rule
from reductions.registry import REDUCTIONS, find
from satalign.deadline import ExhaustedError
from satalign.errors import NotApplicableError
from satalign.limits import INSTANCE_SIZE
from satalign.model import Instance
from satalign.version import __version__

_ANSWER_STEPS = 200_000  # a second or so

# The way on from each problem: the first of these that applies changes the case least.
_ONWARD = (
    "partition-to-shuffle",
    "identical-shuffle-to-s-system",
    "shuffle-to-t-system",
    "tree-to-workflow-net",
    "easy-sound-member-to-align",
    "member-to-align",
    "sat-to-reach",
    "reach-to-mincostreach",
    "marking-equation-to-mincostreach",
    "mincostreach-to-align",
    "align-to-mincostreach",
    "tm-to-workflow-net",
)


def apply(reduction: Rule | str, source: Any) -> Instance:
    """Build the instance. Its answer is the source's, or `None` if that is not quick to find.

    A target that is not yet Align on an easy-sound system goes through further reductions,
    and the instance's origin names them all.

    >>> from reductions.problems.shuffle import WordShuffle
    >>> instance = apply("shuffle-to-tree", WordShuffle("abba", ["ab", "ba"]))
    >>> instance.answer, instance.origin["reductions"]
    (True, ['shuffle-to-tree', 'tree-to-workflow-net', 'easy-sound-member-to-align'])
    """
    rule = find(reduction) if isinstance(reduction, str) else reduction
    case, steps = source, list(rule.steps())
    classes = tuple(c for c, holds in rule.takes.classes(source, rule.keeps).items() if holds)
    for taken, step in enumerate(steps, 1):  # the list grows while the end is not yet reached
        unknown = [c for c in step.takes.requires if c not in classes]
        try:
            step.takes.admit(case, unknown)
        except NotApplicableError as error:
            raise NotApplicableError(f"{step.name} does not apply: {error}") from None
        last = step(case)
        INSTANCE_SIZE.check(last.size_bound(), f"the size bound of {step.name} on this source")
        case, classes = last.target(), step.classes(classes)
        if taken == len(steps):
            steps += _onward(step.gives.name, classes)
    answer = _answer(rule, source)
    optimum = None if answer is None else last.optimal_cost(answer)
    origin = {
        "source": rule.takes.name,
        "reductions": [step.name for step in steps],
        "size": rule.takes.size(source),
        "seed": None,
        "version": __version__,
    }
    return Instance(case, answer, 0 if answer and not case.threshold else optimum, classes, origin)


def _onward(problem: str, classes: tuple[str, ...]) -> list[Rule]:
    if problem == "Align" and "easy_sound" in classes:
        return []
    for rule in map(REDUCTIONS.__getitem__, _ONWARD):
        if rule.takes.name == problem and set(rule.takes.requires) <= set(classes):
            return [rule]
    raise NotApplicableError(f"no reduction leads on from {problem} to Align")


def _answer(rule: Rule, source: Any) -> bool | None:
    try:
        witness = rule.takes.solve(source, Search(_ANSWER_STEPS))
        if witness is not None:
            rule.takes.check(source, witness)
    except (ExhaustedError, RecursionError):  # the decider for trees recurses
        return None
    return witness is not None
