"""Where runs are made: on this machine, or on the workers of a Dask scheduler."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec

from satalign.errors import InputError
from satalign.experiments.order import Order
from satalign.experiments.process import execute
from satalign.experiments.record import Record
from satalign.imports import load

Submit = Callable[[Order], Future[Record | None]]

_CONNECT_SECONDS = 10


@contextmanager
def local_pool(jobs: int) -> Iterator[Submit]:
    """Each thread only waits for a process. Leaving the block ends the runs under way."""
    stop, threads = threading.Event(), ThreadPoolExecutor(jobs)
    try:
        yield lambda order: threads.submit(execute, order, stop.is_set)
    finally:
        stop.set()
        threads.shutdown(cancel_futures=True)


@contextmanager
def dask_pool(address: str) -> Iterator[Submit]:
    """Orders and records travel over Dask's connections, so no file system is shared.

    The scheduler itself gives the runs of a lost worker to another.
    """
    if find_spec("distributed") is None:
        raise InputError('a scheduler needs the dask extra: pip install ".[dask]"')
    distributed = load("distributed")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, ImportError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {error}") from None

    def submit(order: Order) -> Future[Record | None]:
        result: Future[Record | None] = Future()

        def deliver(done: "distributed.Future") -> None:  # type: ignore[name-defined]
            try:
                result.set_result(done.result())
            except distributed.KilledWorker:
                message = "every worker that took this run died"
                result.set_result(order.record("crash", message=message))
            except BaseException as error:
                cause = f"{type(error).__name__}: {error}".strip().splitlines()[0]
                result.set_exception(InputError(f"the cluster at {address} failed: {cause}"))

        # Bound into the function, the order is opaque to Dask, which would search an argument.
        pending.append(client.submit(_OnWorker(order), pure=False, priority=-len(pending)))
        pending[-1].add_done_callback(deliver)
        return result

    pending: list[distributed.Future] = []  # type: ignore[name-defined]
    with client:
        yield submit


class _OnWorker:
    def __init__(self, order: Order) -> None:
        self._order = order

    def __call__(self) -> Record | None:
        worker = load("distributed").get_worker()
        task = worker.state.tasks[worker.get_current_task()]
        # The scheduler cancels the tasks of a runner that has died.
        return execute(self._order, lambda: task.state == "cancelled")
