"""Share numbered tasks among worker processes. One that dies costs only the task in hand."""

import gc
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_long
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from multiprocessing.connection import Connection, wait
from multiprocessing.sharedctypes import RawValue
from typing import Any

from satalign.errors import CheckError, InputError
from satalign.imports import clock
from satalign.processes.child import Child, interrupts_held

# Gives a worker the function that does a task. It is told if a worker has died before.
Prepare = Callable[[bool], Callable[[int], Any]]

_CHUNK_SECONDS = 0.02  # long enough to hide the hand-over, short enough to share out the end
_CHUNK_LIMIT = 256
_LINGER = 0.05  # seconds for which a finished result may wait behind a slow one
_UNSTARTED = -1


@dataclass
class _Worker:
    child: Child
    in_hand: c_long  # the number of its task, in shared memory
    share: deque[int]  # the tasks that it is to get next
    replacement: bool
    owed: deque[int] = field(default_factory=deque)
    chunk: int = 0
    pace: float = _CHUNK_SECONDS  # seconds per task in the last batch
    heard: float = field(default_factory=time.perf_counter)
    importing: float | None = None  # its seconds on late imports, once it has been heard from


def run_tasks(
    prepare: Prepare,
    count: int,
    jobs: int,
    report: Callable[[int, Any], None],
    lost: Callable[[int, str], None],
) -> float:
    """Report each task's result as it comes, or why it was lost. No worker outlives the call.

    Returns the seconds that every worker spent on late imports.
    """
    # Each worker goes through a stretch of the tasks, so that it may work ahead on the next ones.
    jobs = min(jobs, count)
    shares = [deque(range(*ends)) for ends in pairwise(count * k // jobs for k in range(jobs + 1))]
    vacant, deaths = shares.copy(), False
    workers: dict[object, _Worker] = {}
    try:
        while any(shares) or any(worker.owed for worker in workers.values()):
            while vacant and any(shares):
                with interrupts_held():
                    in_hand = RawValue(c_long, _UNSTARTED)
                    child = Child(partial(_serve, partial(prepare, deaths), in_hand))
                    workers[child.pipe] = _Worker(child, in_hand, vacant.pop(0), deaths)
                _hand_out(workers[child.pipe], shares)
            for worker in workers.values():
                while any(shares) and _runs_low(worker):
                    _hand_out(worker, shares)
            for pipe in wait([worker.child.pipe for worker in workers.values()]):
                if not _collect(workers[pipe], report):
                    workers[pipe].child.stop()
                    vacant.append(workers[pipe].share)
                    _give_back(workers.pop(pipe), lost)
                    deaths = True
        return min((worker.importing or 0.0 for worker in workers.values()), default=0.0)
    finally:
        with interrupts_held():
            for worker in workers.values():
                worker.child.stop()


def _collect(worker: _Worker, report: Callable[[int, Any], None]) -> bool:
    """Report a worker's next batch; `False` if it has died."""
    try:
        results, worker.importing, error = worker.child.pipe.recv()
    except (EOFError, OSError):
        return False
    now = time.perf_counter()
    worker.pace, worker.heard = max(now - worker.heard, 1e-6) / max(1, len(results)), now
    for result in results:
        report(worker.owed.popleft(), result)
    if error is not None:
        raise error
    return True


def _runs_low(worker: _Worker) -> bool:
    """Quick tasks are sent a chunk ahead. A slow one must not wait behind another."""
    return len(worker.owed) <= (worker.chunk if worker.chunk > 1 else 0)


def _hand_out(worker: _Worker, shares: list[deque[int]]) -> None:
    """Size the next chunk by the worker's pace. One that has run out takes half of a share."""
    if not worker.share:
        largest = max(shares, key=len)
        worker.share.extendleft([largest.pop() for _ in range((len(largest) + 1) // 2)])
    paced, left = int(_CHUNK_SECONDS / worker.pace), sum(map(len, shares))
    limit = min(2 * worker.chunk, _CHUNK_LIMIT, len(worker.share), left // (3 * len(shares)))
    worker.chunk = max(1, min(paced, limit))
    chunk = [worker.share.popleft() for _ in range(worker.chunk)]
    worker.owed += chunk
    with suppress(OSError):  # a death shows when its pipe is read
        worker.child.pipe.send(chunk)


def _give_back(worker: _Worker, lost: Callable[[int, str], None]) -> None:
    """A dead worker's tasks go back to its share, but for the one that it died on."""
    held, cause = worker.in_hand.value, worker.child.cause()
    if held == _UNSTARTED and worker.replacement:
        raise InputError(f"a worker process died while starting ({cause}); try one job")
    # The first task may include work that is not its own, so it gets a second chance.
    if worker.owed and (worker.replacement or worker.importing is not None):
        task = held if held in worker.owed else worker.owed[0]
        worker.owed.remove(task)
        lost(task, f"the worker died ({cause})")
    worker.share.extendleft(reversed(worker.owed))


def _serve(prepare: Callable[[], Callable[[int], Any]], in_hand: c_long, pipe: Connection) -> None:
    results: deque[Any] = deque()
    lock, offset = threading.Lock(), time.perf_counter() - clock()

    def send(error: Exception | None = None) -> None:
        """A message for each quick result would cost both sides a good part of what it does."""
        with lock:
            if (batch := [results.popleft() for _ in range(len(results))]) or error:
                pipe.send((batch, time.perf_counter() - clock() - offset, error))

    def send_lingering() -> None:
        """Send what waits behind a slow task, lest Ctrl-C lose it."""
        with suppress(OSError):
            while True:
                time.sleep(_LINGER)
                send()

    threading.Thread(target=send_lingering, daemon=True).start()
    gc.freeze()  # a collection would copy every page that is shared with the parent
    with suppress(EOFError, ConnectionError):
        try:
            work = prepare()
            while True:
                for in_hand.value in pipe.recv():
                    results.append(work(in_hand.value))
                send()
        except (InputError, CheckError) as error:
            send(error)
        except MemoryError:
            os._exit(1)
