from dataclasses import replace

import pytest

from satalign.experiments import Answer, Results, Task
from satalign.experiments.running.request import RunRequest
from satalign.experiments.running.verdict import judge
from satalign.experiments.running.worker import Notes
from satalign.model import Move, trace_system
from tests.experiments.fakes import task, worst

BA = ("b", "a")
BEST = [Move("b", None), Move("a", "t1"), Move(None, "t2")]


def judged(task, *answers, engine="e", goal="optimum", status=None):
    limits = {"timeout": 10.0, "memory": 100, "repetition": 0}
    request = RunRequest(task=task, engine=engine, adapter=b"", settings="", goal=goal, **limits)
    return judge(request, Notes([(0.0, answer) for answer in answers], status=status))


@pytest.mark.parametrize(
    ("answer", "status", "within"),
    [
        (Answer(BA, BEST, optimal=True), "optimal", False),
        (Answer(BA, BEST, lower_bound=2), "optimal", False),
        (Answer(BA, BEST, lower_bound=1), "feasible", None),
        (Answer(BA, BEST, limit="time limit"), "timeout", None),
        (Answer(BA, limit="memory limit"), "memout", None),
        (Answer(BA, lower_bound=2), "unknown", False),
        (Answer(BA, optimal=True), "unknown", None),
    ],
)
def test_the_status_says_what_is_proved(answer, status, within):
    record = judged(task(answer=False, optimal_cost=2), answer)
    assert (record.status, record.answer) == (status, within)


@pytest.mark.parametrize(
    ("known", "answer", "cause"),
    [
        ({}, Answer(BA, BEST[:2]), "does not end in the final marking"),
        ({}, Answer(BA, BEST, cost=1), "costs 2, not 1"),
        ({}, Answer(BA, BEST, lower_bound=3), "below the bound"),
        ({}, Answer(("a",), cost=1), "not asked"),
        ({"optimal_cost": 2}, Answer(BA, worst(BA), optimal=True), "one of cost 2 is known"),
        ({"optimal_cost": 3}, Answer(BA, BEST), "below the known optimum 3"),
        ({"answer": False}, Answer(BA, cost=1), "answers yes"),
        ({"answer": True}, Answer(BA, lower_bound=2), "answers no"),
    ],
)
def test_false_claims_are_caught(known, answer, cause):
    record = judged(task(**known), answer)
    assert record.status == "wrong"
    assert cause in record.message


def test_unreachable_is_a_claim_too():
    assert judged(task(answer=True), status="unreachable").status == "wrong"
    assert judged(task(optimal_cost=2), status="unreachable").status == "wrong"
    denial = judged(task(), status="unreachable", engine="denier")
    assert denial.solved
    assert [r.engine for r in Results([denial, judged(task(), Answer(BA, BEST))]).wrong] == [
        "denier"
    ]


def test_a_log_is_checked_variant_by_variant():
    log = Task(name="log", system=trace_system("ab"), traces=(BA, ("a",)))
    right, swapped = (
        [
            Answer(trace, cost=cost, optimal=True)
            for trace, cost in zip(log.traces, costs, strict=True)
        ]
        for costs in ((2, 1), (1, 2))
    )
    assert judged(log, *right[::-1]).costs == (2, 1)
    assert "variant 2" in judged(replace(log, upper_bounds=(None, 1)), *swapped).message
    # The totals agree, and without alignments nothing tells which of the two is at fault.
    assert len(Results([judged(log, *right), judged(log, *swapped, engine="f")]).wrong) == 2


def test_a_replayed_alignment_settles_who_is_wrong():
    claims = {
        "boast": Answer(BA, cost=4, optimal=True),
        "right": Answer(BA, cost=2, optimal=True),
        "witness": Answer(BA, BEST),
    }
    records = [judged(task(), answer, engine=name) for name, answer in claims.items()]
    records.append(judged(task("another"), claims["boast"]))
    assert [record.engine for record in Results(records).wrong] == ["boast"]
