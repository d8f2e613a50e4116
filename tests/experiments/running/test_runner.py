import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from satalign.errors import CheckError, InputError
from satalign.experiments import Builtin, Task, read_results, run
from satalign.experiments.results.store import read_records
from satalign.formats import write_instance
from satalign.model import Align, Costs, Instance, trace_system
from tests.examples import first_example
from tests.experiments.fakes import Fake, instance, task
from tests.experiments.waiting import alive, pids_in, until

FAKES = Path(__file__).parents[1] / "fakes.py"


@pytest.fixture
def made(monkeypatch):
    """Skip the processes: list the orders, and time out on sizes above 2."""
    orders = []

    def execute(order, cancelled):
        orders.append(order)
        return order.record("timeout" if order.task.size > 2 else "optimal")

    monkeypatch.setattr("satalign.experiments.running.pools.execute", execute)
    return orders


def test_a_run_is_measured_and_checked(out):
    (record,) = run(instance(answer=False, optimal_cost=2), "search", out=out).check()
    assert (record.instance, record.status, record.cost) == ("ab/1-no-0", "optimal", 2)
    assert (record.answer, record.replayed, record.moves) == (False, True, 3)
    assert 0 < record.seconds < record.wall_seconds
    assert 5 < record.peak_memory_mb < 200
    assert record.stats["states"] > 0
    assert record.hardware["cores"] == os.cpu_count()
    assert read_results(out).records == (record,)


def test_a_decision_needs_no_optimum(out):
    question = Instance(Align(first_example(), "b", 0), answer=False)
    (record,) = run(question, "search", out=out, goal="decision")
    assert (record.status, record.answer, record.solved) == ("decided", False, True)


def test_failures_are_results(out):
    names = ["decline", "fail", "segfault", "leave", "forge"]
    results = run(task(), map(Fake, names), out=out, jobs=2)
    assert [r.status for r in results] == ["inapplicable", "crash", "crash", "crash", "wrong"]
    said = ["not my class", "RuntimeError: out of ideas", "last words", "status 0", "not enabled"]
    assert all(words in r.message for words, r in zip(said, results, strict=True))


def test_the_time_limit_kills_every_descendant_and_keeps_finished_variants(out, tmp_path):
    log = Task(name="log", system=trace_system("ab"), traces=(("b", "a"), ("a",)))
    (record,) = run(log, Fake("hang", tmp_path / "pids"), out=out, timeout=0.5)
    assert (record.status, record.costs, record.cost) == ("timeout", (2, None), None)
    assert record.variants_solved == 1
    assert not alive(pids_in(tmp_path / "pids"))


def test_a_run_that_ends_well_leaves_no_daemon(out, tmp_path):
    (record,) = run(task(), Fake("litter", tmp_path / "pids"), out=out)
    assert record.status == "feasible"
    assert not alive(pids_in(tmp_path / "pids"))


def test_the_memory_limit_covers_descendants(out, tmp_path):
    adapters = [Fake("swell"), Fake("swarm", tmp_path / "pids")]
    results = run(task(), adapters, out=out, memory=100, jobs=2)
    assert [(r.status, r.peak_memory_mb > 100) for r in results] == [("memout", True)] * 2
    assert not alive(pids_in(tmp_path / "pids"))


def test_untimed_work_counts_for_neither_the_time_nor_the_limit(out):
    (record,) = run(task(), Fake("dawdle"), out=out, timeout=0.5)
    assert record.status == "feasible"
    assert record.wall_seconds - record.seconds >= 0.69


def test_an_earlier_run_of_another_engine_refutes_a_boast(out):
    run(task(), "search", out=out)
    results = run(task(), Fake("boast"), out=out)
    with pytest.raises(CheckError, match="boast claims at least 4, but search found cost 2"):
        results.check()


@pytest.mark.parametrize("sign", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_runner_leaves_nothing_and_resumes(sign, out, tmp_path):
    for name, trace in (("1", "ba"), ("2", "a")):
        write_instance(instance(trace), tmp_path / "suite" / name)
    (tmp_path / "temp").mkdir()
    pids = tmp_path / "pids"
    command = [sys.executable, "-c", "from satalign.cli.main import main; main()", "bench"]
    command += [tmp_path / "suite", "--engines", f"{FAKES}:Gate", "--out", out]
    environment = os.environ | {"GATE": str(pids), "TMPDIR": str(tmp_path / "temp")}
    with subprocess.Popen(command, env=environment, start_new_session=True) as bench:
        try:
            until(lambda: pids_in(pids) and out.read_text())
        finally:
            os.killpg(bench.pid, sign)
    assert bench.returncode == (130 if sign == signal.SIGINT else -sign)
    until(lambda: not alive(pids_in(pids)))
    assert not list((tmp_path / "temp").iterdir())
    if sign == signal.SIGKILL:
        first = out.read_text()
        out.write_text(first + first[:50])
        Path(f"{pids}.go").touch()
        subprocess.run(command, env=environment, check=True)
        assert out.read_text().startswith(first)
        assert [json.loads(line)["instance"] for line in out.read_text().splitlines()] == ["1", "2"]


def test_only_what_is_missing_is_run(out, made):
    run(task(), "search", out=out)
    results = run([task(), task("other")], ["search", "sat"], out=out, repetitions=2)
    assert len(results) == len(made) == len(read_records(out)) == 8


@pytest.mark.parametrize(
    "change",
    [
        {"timeout": 5},
        {"memory": 500},
        {"goal": "decision"},
        {"engines": Builtin("search", memory=5)},
        {"instances": task(trace="b")},
        {"instances": task(optimal_cost=3)},
        {"instances": replace(task(), threshold=7)},
        {"instances": replace(task(), costs=Costs(log={"a": 2}))},
        {"instances": replace(task(), system=trace_system("ac"))},
    ],
)
def test_a_change_is_not_taken_for_the_old_run(change, out, made):
    plan = {"instances": task(), "engines": "search", "out": out}
    run(**plan)
    (new,) = run(**plan | change)
    assert len(made) == 2
    assert read_results(out).records == (new,)


def test_larger_sizes_are_skipped_only_on_request(out, made):
    tasks = [task(f"n{size}", size=size) for size in (5, 1, 4, 3)]
    for _ in range(2):
        results = run(tasks, "search", out=out, skip_larger=True)
        assert [r.status for r in results] == ["skipped", "optimal", "skipped", "timeout"]
        assert (len(made), len(read_records(out))) == (2, 4)
    assert [r.status for r in run(tasks, "search", out=out)].count("timeout") == 3


def test_crashes_are_run_again_only_on_request(out, monkeypatch):
    statuses = iter(["crash", "optimal"])
    monkeypatch.setattr(
        "satalign.experiments.running.pools.execute", lambda o, _: o.record(next(statuses))
    )
    ends = [run(task(), "sat", out=out, retry_crashes=r).records[0] for r in (False, False, True)]
    assert [record.status for record in ends] == ["crash", "crash", "optimal"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"engines": "fast"}, "unknown engine 'fast'"),
        ({"engines": []}, "at least one engine"),
        ({"engines": ["sat", "sat"]}, "2 engines are named"),
        ({"engines": "absent.py:Mine"}, "cannot load the adapter"),
        ({"engines": "json:dumps"}, "not an Adapter"),
        ({"instances": [task(), task()]}, "2 instances are named"),
        ({"instances": "absent"}, "a suite is a folder"),
        ({"instances": replace(task(), threshold=None), "goal": "decision"}, "no threshold"),
        ({"timeout": float("nan")}, "timeout"),
        ({"jobs": 0}, "jobs"),
    ],
)
def test_bad_plans_are_refused_before_anything_is_written(change, cause, out):
    with pytest.raises(InputError, match=cause):
        run(**{"instances": task(), "engines": "search", "out": out} | change)
    assert not out.exists()
