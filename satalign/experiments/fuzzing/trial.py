"""Ask an aligner about one case, and compare its answer with brute force."""

import pickle
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from satalign.analysis.indexed import Prices
from satalign.checker import Checker
from satalign.errors import CheckError, LimitError, NotApplicableError, UnreachableError
from satalign.experiments.adapters.interface import Answer, Job
from satalign.experiments.fuzzing.oracle import optimum
from satalign.experiments.running.worker import plain_answer
from satalign.model import Align, Alignment, Cost, Instance
from satalign.processes.sandbox import Sandbox, StoppedError
from satalign.processes.stopwatch import Stopwatch

Kind = Literal["right", "declined", "unproved", "wrong", "crash", "hang"]
FAULTS = ("wrong", "crash", "hang")
MEMORY_MB = 2048


@dataclass(frozen=True)
class Trial:
    """`message` is a sentence, and `check` names what failed, whatever the numbers were."""

    instance: Instance
    optimal: Alignment
    kind: Kind
    check: str = ""
    message: str = ""
    given: Alignment | None = None


def ask(
    adapter: bytes, seconds: float, watch: Stopwatch, problem: Align
) -> Answer | tuple[Kind, str]:
    """Runs in the sandbox, and returns only our own types."""
    with tempfile.TemporaryDirectory(prefix="satalign-fuzz-") as folder:
        job = Job(
            system=problem.system,
            traces=(problem.trace,),
            costs=problem.costs,
            threshold=problem.threshold,
            decide=False,
            timeout=seconds,
            memory=MEMORY_MB,
            seed=0,
            folder=Path(folder),
            _stopwatch=watch,
        )
        try:
            solver = pickle.loads(adapter)
            watch.resume()
            try:
                answers = list(solver.solve(job))
            finally:
                watch.pause()
            return plain_answer(answers[0]) if answers else ("unproved", "it gave no answer")
        except (NotApplicableError, LimitError) as error:
            return "declined", str(error)
        except UnreachableError:
            return "wrong", "it says that no alignment exists"
        except CheckError as error:
            return "wrong", f"its own check failed: {error}"
        except (Exception, SystemExit) as error:
            return "crash", f"{type(error).__name__}: {error}"


def try_case(sandbox: Sandbox, case: Align, *, answer: bool) -> Trial | None:
    """The threshold makes the case a yes or, if it can, a no. `None` if it has no known optimum."""
    if (best := optimum(case)) is None:
        return None
    cost, moves = best
    prices, answer = Prices(case.system, case.costs), answer or not cost
    problem = Align(case.system, case.trace, cost - prices.cost(int(not answer)), case.costs)
    instance = Instance(problem, answer, cost, origin={"source": "satalign fuzz"})
    try:
        said = sandbox.call(problem)
    except StoppedError as end:
        kind: Kind = "hang" if end.limit else "crash"
        return Trial(instance, moves, kind, kind, f"It {end}.")
    if not isinstance(said, Answer):
        kind, words = said
        return Trial(
            instance, moves, kind, words.partition(":")[0], f"{words[:1].upper()}{words[1:]}."
        )
    given = None if said.moves is None else tuple(said.moves)
    return Trial(instance, moves, *_compare(problem, cost, said), given)


def _compare(problem: Align, best: Cost, said: Answer) -> tuple[Kind, str, str]:
    cost = said.cost
    if said.trace != problem.trace:
        return "wrong", "trace", "It answers for a trace that was not asked."
    if said.moves is not None:
        try:
            cost = Checker(problem.system, problem.costs).cost(problem.trace, said.moves)
        except CheckError as error:
            return "wrong", "replay", f"Its alignment does not replay: {error}."
    if said.cost not in (None, cost):
        return (
            "wrong",
            "cost",
            f"It says that its alignment costs {said.cost}, but that costs {cost}.",
        )
    if cost is not None and cost < best:
        return "wrong", "too cheap", f"It gives the cost {cost}, but no alignment is below {best}."
    if cost is not None and (said.optimal or said.lower_bound == cost) and cost > best:
        return (
            "wrong",
            "too dear",
            f"It calls the cost {cost} optimal, but an alignment costs {best}.",
        )
    if said.lower_bound > best:
        claim = f"It says that nothing costs less than {said.lower_bound}"
        return "wrong", "bound", f"{claim}, but an alignment costs {best}."
    within = cost is not None and cost <= problem.threshold
    proved = within or said.lower_bound > problem.threshold or (said.optimal and cost is not None)
    return ("right", "", "") if proved else ("unproved", "", str(said.limit))
