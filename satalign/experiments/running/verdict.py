"""Check answers: by replay, and against what is known."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from satalign.checker import Checker
from satalign.errors import CheckError
from satalign.experiments.adapters.interface import Answer
from satalign.experiments.results.cross_check import which_variant
from satalign.experiments.results.record import Record
from satalign.experiments.running.request import RunRequest
from satalign.experiments.running.worker import Notes
from satalign.experiments.tasks import Task
from satalign.model import Cost

_SIZES = ("variables", "clauses")
_Fault = tuple[int | None, str]  # the variant, if it is about one, and what is wrong


def judge(request: RunRequest, notes: Notes, **measured: Any) -> Record:
    """Turn a worker's notes into a record."""
    task = request.task
    answers, faults = _replayed(task, [answer for _, answer in notes.answers])
    given = [answers.get(trace) or Answer(trace) for trace in task.traces]
    late = {answer.trace for seconds, answer in notes.answers if seconds > request.timeout}
    settled = [_optimal(a) or (request.goal == "decision" and _decided(task, a)) for a in given]
    status, message = notes.status, notes.message
    if status is None:
        unsettled = [answer for answer, done in zip(given, settled, strict=True) if not done]
        status, message = _status(given, unsettled)
    within = False if status == "unreachable" and task.threshold is not None else None
    within = _within(task, given) if within is None else within
    faults += _against_known(task, given, within, status == "unreachable")
    if faults:
        (index, fault), others = (
            faults[0],
            {index for index, _ in faults[1:]} - {None, faults[0][0]},
        )
        more = f"; {len(others)} more of the variants are wrong too" if others else ""
        place = "" if index is None else which_variant(index, len(given))
        status, message = "wrong", place + fault + more
        if index is not None:
            claims = {answer.trace: answer.moves for _, answer in notes.answers}
            moves = claims.get(task.traces[index])
            measured["refuted"] = {"variant": index, "moves": moves and list(map(list, moves))}
    found = [answer.cost for answer in given if answer.cost is not None]
    lengths = [len(answer.moves) for answer in given if answer.moves is not None]
    stats = _totals(given)
    return request.record(
        status,
        message=message or None,
        cost=sum(found) if len(found) == len(given) else None,
        lower_bound=sum(answer.lower_bound for answer in given),
        answer=within,
        variants_solved=sum(s and a.trace not in late for a, s in zip(given, settled, strict=True)),
        costs=tuple(answer.cost for answer in given),
        lower_bounds=tuple(answer.lower_bound for answer in given),
        replayed=bool(found) and len(lengths) == len(found),
        moves=sum(lengths) if len(lengths) == len(given) else None,
        variables=stats.pop("variables", None),
        clauses=stats.pop("clauses", None),
        stats=stats,
        chosen=",".join(sorted({str(a.engine) for a in given if a.engine})) or None,
        **measured,
    )


def _replayed(task: Task, answers: list[Answer]) -> tuple[dict[object, Answer], list[_Fault]]:
    """The sound answers by trace, each with its cost and bound; and what ails the others."""
    checker = Checker(task.system, task.costs)
    index = {trace: number for number, trace in enumerate(task.traces)}
    sound: dict[object, Answer] = {}
    faults: list[_Fault] = []
    for answer in answers:
        if answer.trace not in index:
            faults.append(
                (None, f"an answer is for a trace that was not asked: {answer.trace!r:.80}")
            )
            continue
        try:
            cost = answer.cost if answer.moves is None else checker.cost(answer.trace, answer.moves)
            if answer.cost not in (None, cost):
                raise CheckError(f"the alignment costs {cost}, not {answer.cost} as claimed")
            if cost is not None and cost < answer.lower_bound:
                raise CheckError(f"the cost {cost} is below the bound {answer.lower_bound}")
        except CheckError as error:
            faults.append((index[answer.trace], str(error)))
        else:
            bound = cost if answer.optimal and cost is not None else answer.lower_bound
            sound[answer.trace] = answer._replace(cost=cost, lower_bound=bound)
    return sound, faults


def _against_known(
    task: Task, given: list[Answer], within: bool | None, unreachable: bool
) -> Iterator[_Fault]:
    unknown = (None,) * len(given)
    known = zip(given, task.optimal_costs or unknown, task.upper_bounds or unknown, strict=True)
    for index, (answer, optimum, most) in enumerate(known):
        bound = answer.lower_bound
        most = most if optimum is None else optimum
        if most is not None and (unreachable or bound > most):
            claim = "exists" if unreachable else f"costs less than {bound}"
            yield index, f"it claims that no alignment {claim}, but one of cost {most} is known"
        elif optimum is not None and answer.cost is not None and answer.cost < optimum:
            yield index, f"it found cost {answer.cost}, below the known optimum {optimum}"
    if None not in (within, task.answer) and within != task.answer:
        said, truth = ("yes", "no") if within else ("no", "yes")
        fault = (
            f"it answers {said} at the threshold {task.threshold}, but the known answer is {truth}"
        )
        yield 0 if len(given) == 1 else None, fault


def _status(given: list[Answer], unsettled: list[Answer]) -> tuple[str, str | None]:
    if not unsettled:
        return "optimal" if all(map(_optimal, given)) else "decided", None
    limit = next((str(answer.limit) for answer in unsettled if answer.limit), "")
    for word, status in (("time limit", "timeout"), ("memory limit", "memout")):
        if word in limit:
            return status, limit
    return "feasible" if all(answer.cost is not None for answer in given) else "unknown", limit


def _optimal(answer: Answer) -> bool:
    return answer.cost == answer.lower_bound


def _decided(task: Task, answer: Answer) -> bool:
    return _within(task, [answer]) is not None


def _within(task: Task, given: list[Answer]) -> bool | None:
    threshold: Cost | None = task.threshold
    if threshold is None:
        return None
    if any(answer.lower_bound > threshold for answer in given):
        return False
    return all(answer.cost is not None and answer.cost <= threshold for answer in given) or None


def _totals(given: list[Answer]) -> dict[str, int]:
    """Counters add up over the variants; of the formulas, the largest counts."""
    totals: Counter[str] = Counter()
    for answer in given:
        for name, count in (answer.stats or {}).items():
            totals[name] = max(totals[name], count) if name in _SIZES else totals[name] + count
    return dict(totals)
