import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from satalign.errors import InputError
from satalign.experiments import run
from satalign.experiments.results.store import read_records
from tests.experiments.fakes import task
from tests.experiments.waiting import alive, pids_in, until

distributed = pytest.importorskip("distributed", reason="needs the dask extra")

# No worker can import this class: it has to arrive over the connection, like the instances.
GATE = f"{Path(__file__).parents[1] / 'fakes.py'}:Gate"
WORKER = """
import asyncio, sys
from distributed import Worker

async def serve():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False,
                      dashboard_address="127.0.0.1:0") as worker:
        await worker.finished()

asyncio.run(serve())
"""


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    with ExitStack() as stack:
        scheduler = distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        )
        stack.enter_context(scheduler)
        workers = []
        for _ in range(2):
            command = [sys.executable, "-c", WORKER, scheduler.scheduler_address]
            workers.append(stack.enter_context(subprocess.Popen(command, cwd=tmp_path)))
            stack.callback(workers[-1].kill)
        until(lambda: len(scheduler.scheduler.workers) == 2)
        yield scheduler.scheduler_address, workers


def test_a_cluster_outlives_a_worker_and_stops_with_the_runner(cluster, tmp_path, monkeypatch):
    address, workers = cluster
    pids, out = tmp_path / "pids", tmp_path / "results.jsonl"
    monkeypatch.setenv("GATE", str(pids))
    tasks = [task(trace, trace) for trace in ("a", "ab", "ba")]
    with ThreadPoolExecutor() as threads:
        try:
            running = threads.submit(run, tasks, GATE, out=out, scheduler=address)
            lost = until(lambda: pids_in(pids))[:3]
            parent = psutil.Process(lost[0]).ppid()
            next(worker for worker in workers if worker.pid == parent).kill()
            until(lambda: not alive(lost))
        finally:
            Path(f"{pids}.go").touch()
    assert [(r.instance, r.cost) for r in running.result()] == [("a", 3), ("ab", 4), ("ba", 4)]
    assert len(read_records(out)) == 3

    def give_up(record):
        until(lambda: pids_in(pids))
        raise KeyboardInterrupt

    # With one worker left, the runs go in order: the first ends, and the second waits.
    pids = tmp_path / "more"
    monkeypatch.setenv("GATE", str(pids))
    with pytest.raises(KeyboardInterrupt):
        run(tasks[::-2], GATE, out=out, scheduler=address, progress=give_up)
    until(lambda: not alive(pids_in(pids)), seconds=30)


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr("satalign.experiments.running.pools._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach the scheduler"):
            run(task(), "search", out=tmp_path / "results.jsonl", scheduler=address)


WITHOUT = "import sys; sys.modules['satalign'] = None\n"
SCHEDULER = """
import asyncio
from distributed import Scheduler

async def serve():
    async with Scheduler(host="127.0.0.1", port=0, dashboard=False,
                         dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()

asyncio.run(serve())
"""


@pytest.mark.parametrize("worker", [WORKER, WITHOUT + WORKER], ids=["with", "without"])
def test_a_worker_needs_satalign_and_a_scheduler_does_not(worker, tmp_path):
    with ExitStack() as stack:

        def start(*code):
            command = [sys.executable, "-c", *code]
            process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        address = start(WITHOUT + SCHEDULER).stdout.readline().strip()
        start(worker, address)
        how = {"out": tmp_path / "results.jsonl", "scheduler": address}
        if worker == WORKER:
            assert [record.status for record in run(task(), "search", **how)] == ["optimal"]
        else:
            with pytest.raises(InputError, match="a worker needs satalign"):
                run(task(), "search", **how)
