"""Check what a family claims of its small instances, by brute force."""

from collections import Counter
from itertools import product

from reductions.families import Family, find_family
from reductions.problem import Search
from reductions.problems.brute_force import find_alignment
from reductions.problems.system_classes import in_class
from reductions.trial import STEPS, Trial, check_optimum
from reductions.verifier import Finding, Report
from satalign.deadline import ExhaustedError
from satalign.errors import CheckError
from satalign.model import Align

_SIZES, _SEEDS, _TRACES = 4, 5, 4


def verify_family(family: Family | str, *, seed: int = 0, steps: int = STEPS // 4) -> Report:
    """Check answers, optima, classes and logs, from the smallest size until search gives up.

    >>> print(verify_family("unique-label-tree"))
    unique-label-tree: passed, 40 sources (20 yes, 20 no)
    """
    family, answers = find_family(family), Counter[bool]()
    failed, undecided = dict[str, Finding](), list[Finding]()
    sizes = sorted({*family.allowed[:_SIZES], *family.sizes[:1]})
    for size, own_seed, answer in product(sizes, range(seed, seed + _SEEDS), (True, False)):
        trial = _try(family, size, answer, own_seed, steps)
        asked = {"size": size, "answer": "yes" if answer else "no", "seed": own_seed}
        for check, message in trial.failed.items():
            failed.setdefault(check, Finding(family.name, check, message, asked, asked))
        if trial.undecided:
            if len(answers) < 2:  # beyond that, search is expected to give up somewhere
                undecided += [
                    Finding(family.name, *x, asked, asked) for x in trial.undecided.items()
                ]
            break
        answers[answer] += 1
    counts = answers[True], answers[False], 0, 0
    return Report(family.name, *counts, tuple(failed.values()), tuple(undecided[:1]))


def _try(family: Family, size: int, answer: bool, seed: int, steps: int) -> Trial:
    trial = Trial()
    with trial.checking("build"):
        instance = family.generate(size, answer, seed)
        if instance != family.generate(size, answer, seed):
            raise CheckError("the same seed gave two different instances")
    if trial.failed or trial.undecided:
        return trial
    with trial.checking("answer"):
        if (find_alignment(instance.problem, Search(steps)) is not None) != answer:
            raise CheckError(
                "it is planted as a {}, but is a {}".format(*("yes", "no")[:: 1 if answer else -1])
            )
    with trial.checking("cost"):
        if instance.optimal_cost is not None and not trial.failed:
            check_optimum(instance.problem, instance.optimal_cost, steps)
    for name in instance.classes:
        with trial.checking(f"class {name}"):
            if (holds := in_class(instance.problem.system, name)) is None:
                raise ExhaustedError(f"it is not known whether the net is in the class {name}")
            if not holds:
                raise CheckError(f"the net is not in the class {name}")
    if answer and family.plant_log is not None:
        with trial.checking("log"):
            log = family.generate_log(size, _TRACES, seed)
            for trace, cost in zip(log.traces, log.costs, strict=True):
                check_optimum(Align(log.system, trace), cost, steps)
    return trial
