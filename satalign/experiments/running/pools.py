"""Where runs are made: on this machine, or on the workers of a Dask scheduler."""

import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec

from satalign.errors import InputError
from satalign.experiments.results.record import Record
from satalign.experiments.running.execute import execute
from satalign.experiments.running.request import RunRequest
from satalign.imports import load
from satalign.version import __version__

Submit = Callable[[RunRequest], Future[Record | None]]

_CONNECT_SECONDS = 10


@contextmanager
def local_pool(jobs: int) -> Iterator[Submit]:
    """Each thread only waits for a process. Leaving the block ends the runs under way."""
    stop, threads = threading.Event(), ThreadPoolExecutor(jobs)
    try:
        yield lambda request: threads.submit(execute, request, stop.is_set)
    finally:
        stop.set()
        threads.shutdown(cancel_futures=True)


@contextmanager
def dask_pool(address: str) -> Iterator[Submit]:
    """Requests and records travel over Dask's connections, so no file system is shared.

    The scheduler itself gives the runs of a lost worker to another.
    """
    if find_spec("distributed") is None:
        raise InputError('a scheduler needs the dask extra: pip install ".[dask]"')
    distributed = load("distributed")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, ImportError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {error}") from None

    # Being local, this travels as code, and the request as bytes. So the scheduler needs no
    # satalign, and a worker without it gives an error where it would otherwise drop the task.
    def on_worker(request: bytes, version: str) -> bytes:
        import importlib

        try:
            pools = importlib.import_module("satalign.experiments.running.pools")
        except ImportError as error:
            raise RuntimeError(f"a worker needs satalign {version}: {error}") from None
        return bytes(pools.execute_on_worker(request))

    def submit(request: RunRequest) -> Future[Record | None]:
        result: Future[Record | None] = Future()

        def deliver(done: "distributed.Future") -> None:  # type: ignore[name-defined]
            try:
                result.set_result(pickle.loads(done.result()))
            except distributed.KilledWorker:
                message = "every worker that took this run died"
                result.set_result(request.record("crash", message=message))
            except BaseException as error:
                cause = " ".join(f"{type(error).__name__}: {error}".split())
                result.set_exception(InputError(f"the cluster at {address} failed: {cause}"))

        task = on_worker, pickle.dumps(request), __version__
        pending.append(client.submit(*task, pure=False, priority=-len(pending)))
        pending[-1].add_done_callback(deliver)
        return result

    pending: list[distributed.Future] = []  # type: ignore[name-defined]
    with client:
        yield submit


def execute_on_worker(request: bytes) -> bytes:
    worker = load("distributed").get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    # The scheduler cancels the tasks of a runner that has died.
    return pickle.dumps(execute(pickle.loads(request), lambda: task.state == "cancelled"))
