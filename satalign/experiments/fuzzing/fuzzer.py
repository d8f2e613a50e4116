"""Try many cases, and shrink the first failure of each check."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from satalign.deadline import Deadline
from satalign.errors import InputError
from satalign.experiments.adapters.interface import Adapter
from satalign.experiments.adapters.lookup import find_adapter
from satalign.experiments.fuzzing import cases as generated
from satalign.experiments.fuzzing.shrinking import simpler
from satalign.experiments.fuzzing.trial import FAULTS, MEMORY_MB, Trial, ask, try_case
from satalign.imports import load
from satalign.model import Instance
from satalign.processes.sandbox import Sandbox

CASES, _SECONDS = 800, 25  # by default, whichever ends first; and as long again for shrinking
_MOST_HANGS = 3  # each costs a whole time limit


@dataclass
class FuzzReport:
    """`outcomes` counts all cases. `kinds` and `corners` count those that were compared.

    `failures` has one shrunk case for each check that failed.
    """

    engine: str
    outcomes: Counter[str] = field(default_factory=Counter)
    kinds: Counter[str] = field(default_factory=Counter)
    corners: Counter[str] = field(default_factory=Counter)
    failures: list[Trial] = field(default_factory=list)
    shrunk: bool = True  # false if time ran out before a failure was as simple as it gets

    @property
    def status(self) -> str:
        """`failed`, `passed`, or `undecided` if nothing was compared."""
        return "failed" if self.failures else "passed" if self.outcomes["right"] else "undecided"


def fuzz(
    engine: str | Adapter,
    *,
    cases: int | None = None,
    seed: int = 0,
    kinds: Iterable[str] | None = None,
    standard_costs: bool = False,
    timeout: float = 2,
    instance: Instance | None = None,
) -> FuzzReport:
    """Compare an aligner with brute force on seeded small cases, or on one `instance`.

    `timeout` is for each case. With a number of `cases`, there is no limit on the whole.

    >>> fuzz("search", cases=16).status
    'passed'
    """
    chosen = list(generated.KINDS if kinds is None else kinds)
    if not chosen or set(chosen) - set(generated.KINDS):
        raise InputError(f"the kinds of case are {', '.join(generated.KINDS)}; not {chosen}")
    if not (0 < timeout < 1e9 and (cases is None or cases > 0)):
        raise InputError("the timeout and the number of cases must be positive")
    adapter = find_adapter(engine)
    adapter.check_installed()
    drawn = islice(generated.cases(chosen, seed, standard_costs=standard_costs), cases or CASES)
    report, deadline = FuzzReport(adapter.name), Deadline(None if cases else _SECONDS)
    first: dict[str, Trial] = {}
    work = partial(ask, load("cloudpickle").dumps(adapter), timeout)
    with Sandbox(work, timeout, MEMORY_MB << 20) as sandbox:
        for kind, case in drawn if instance is None else [("given", instance.problem)]:
            turn = report.outcomes.total() // len(chosen)
            answer = turn % 2 == 0 if instance is None else instance.answer is not False
            if (trial := try_case(sandbox, case, answer=answer)) is None:
                if instance is not None:
                    raise InputError(
                        "brute force finds no alignment of this instance, or it is too large"
                    )
                continue
            report.outcomes[trial.kind] += 1
            if trial.kind in ("right", "wrong"):
                report.kinds[kind] += 1
                report.corners.update(generated.corners(case))
            if trial.kind in FAULTS:
                first.setdefault(trial.check, trial)
            if deadline.expired() or report.outcomes["hang"] >= _MOST_HANGS:
                break
        deadline = Deadline(None if cases else _SECONDS)
        for trial in sorted(first.values(), key=lambda trial: FAULTS.index(trial.kind)):
            if instance is None:
                if trial.kind == "hang":  # each step costs a whole time limit
                    deadline = Deadline(min(deadline.remaining(), 5 * timeout))
                trial = _shrink(sandbox, trial, deadline, narrowed=kinds is not None)
            report.failures.append(trial)
        report.shrunk = not (first and deadline.expired())
    return report


def _shrink(sandbox: Sandbox, trial: Trial, deadline: Deadline, *, narrowed: bool) -> Trial:
    """Go on to a simpler case that fails the same check. A `narrowed` run gains no corner."""
    while True:
        had = generated.corners(trial.instance.problem) | {"empty traces"}
        for case in simpler(trial.instance.problem):
            if deadline.expired():
                return trial
            if not narrowed or generated.corners(case) <= had:
                other = try_case(sandbox, case, answer=bool(trial.instance.answer))
                if other is not None and (other.kind, other.check) == (trial.kind, trial.check):
                    trial = other
                    break
        else:
            return trial
