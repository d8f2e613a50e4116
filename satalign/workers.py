"""Align many traces in worker processes, each of which keeps one live `Aligner`."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from ctypes import c_long
from dataclasses import dataclass, field
from itertools import pairwise
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from multiprocessing.sharedctypes import RawValue

from satalign.aligner import Aligner
from satalign.courier import Courier, Parcel
from satalign.errors import CheckError, InputError
from satalign.model import AcceptingSystem, Cost, Move, Result, Trace

_CHUNK_SECONDS = 0.02  # long enough to hide the hand-over, short enough to share out the end
_CHUNK_LIMIT = 256
_LINGER = 0.05  # seconds for which a finished result may wait behind a slow one


@dataclass(frozen=True)
class Work:
    """`build` makes a worker's aligner, and `abandoned` the result of a trace that it died on."""

    build: Callable[[], Aligner]
    system: AcceptingSystem
    traces: Sequence[Trace]
    threshold: Cost | None
    abandoned: Callable[[Trace, str], Result]


@dataclass
class _Worker:
    process: BaseProcess
    pipe: Connection
    in_hand: c_long  # the index of its trace, in shared memory
    share: deque[int]  # the traces that it is to get next
    owed: deque[int] = field(default_factory=deque)
    moves: list[Move] = field(default_factory=list)  # by the number that the worker gave each
    chunk: int = 0
    pace: float = _CHUNK_SECONDS  # seconds per trace in the last parcel
    heard: float = field(default_factory=time.perf_counter)
    importing: float = 0.0


def align_in_workers(work: Work, jobs: int, report: Callable[[int, Result], None]) -> float:
    """Report each trace's index and result as it comes. No worker outlives the call.

    Returns the seconds that every worker spent on late imports.
    """
    # Each worker goes through a stretch of the log, since engines work ahead on the next traces.
    jobs = min(jobs, len(work.traces))
    cuts = [len(work.traces) * k // jobs for k in range(jobs + 1)]
    shares = [deque(range(*ends)) for ends in pairwise(cuts)]
    vacant = shares.copy()
    workers: dict[object, _Worker] = {}
    try:
        while any(shares) or any(worker.owed for worker in workers.values()):
            while vacant and any(shares):
                with _interrupts_held():
                    worker = _start(work, vacant.pop(0))
                    workers[worker.pipe] = worker
                _hand_out(worker, shares)
            for worker in workers.values():
                while any(shares) and _runs_low(worker):
                    _hand_out(worker, shares)
            for pipe in wait([worker.pipe for worker in workers.values()]):
                worker = workers[pipe]
                if not _collect(work, worker, report):
                    _stop([workers.pop(pipe)])
                    vacant.append(worker.share)
                    if worker.owed:
                        report(*_lost(work, worker))
        return min((worker.importing for worker in workers.values()), default=0.0)
    finally:
        with _interrupts_held():
            _stop(list(workers.values()))


def _collect(work: Work, worker: _Worker, report: Callable[[int, Result], None]) -> bool:
    """Report a worker's next parcel; `False` if it has died."""
    try:
        parcel: Parcel = worker.pipe.recv()
    except (EOFError, OSError):
        return False
    now = time.perf_counter()
    worker.pace = max(now - worker.heard, 1e-6) / max(1, len(parcel.results))
    worker.heard, worker.importing = now, parcel.importing
    for fields in parcel.open(worker.moves):
        index = worker.owed.popleft()
        report(index, Result(work.system, work.traces[index], *fields))
    if parcel.error is not None:
        raise parcel.error
    return True


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C. A process that starts meanwhile inherits this, and keeps it for good."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start(work: Work, share: deque[int]) -> _Worker:
    ours, theirs = multiprocessing.Pipe()
    in_hand = RawValue(c_long, -1)
    arguments = work, theirs, in_hand
    # A fork is quick and needs no guard in the caller's script, but is safe only on Linux.
    if sys.platform == "linux":
        process = multiprocessing.get_context("fork").Process(target=_serve, args=arguments)
    else:
        process = multiprocessing.get_context("spawn").Process(target=_serve, args=arguments)
    process.start()
    theirs.close()
    return _Worker(process, ours, in_hand, share)


def _stop(workers: list[_Worker]) -> None:
    for worker in workers:
        worker.process.kill()
    for worker in workers:
        worker.process.join()
        worker.pipe.close()


def _runs_low(worker: _Worker) -> bool:
    """Quick traces are sent a chunk ahead. A slow one must not wait behind another."""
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
        worker.pipe.send(chunk)


def _lost(work: Work, worker: _Worker) -> tuple[int, Result]:
    """Give up a dead worker's trace in hand. The others that it owed go back to its share."""
    held, code = worker.in_hand.value, worker.process.exitcode
    index = held if held in worker.owed else worker.owed[0]
    worker.share.extendleft(other for other in reversed(worker.owed) if other != index)
    cause = f"signal {-code}" if code and code < 0 else f"status {code}"
    return index, work.abandoned(work.traces[index], f"the worker died ({cause})")


def _serve(work: Work, pipe: Connection, in_hand: c_long) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    courier = Courier(pipe)
    # Two threads, as sending blocks for good if the parent dies with the pipe full.
    threading.Thread(target=_send_lingering, args=(courier,), daemon=True).start()
    threading.Thread(target=_die_with_parent, daemon=True).start()
    gc.freeze()  # a collection would copy every page that is shared with the parent
    with suppress(EOFError, ConnectionError):
        try:
            aligner = work.build()
            while True:
                for index in pipe.recv():
                    in_hand.value = index
                    courier.add(aligner.align(work.traces[index], threshold=work.threshold))
                courier.send()
        except (InputError, CheckError) as error:
            courier.send(error)
        except MemoryError:
            os._exit(1)


def _send_lingering(courier: Courier) -> None:
    """Send what waits behind a slow trace, lest Ctrl-C lose it."""
    with suppress(OSError):
        while True:
            time.sleep(_LINGER)
            courier.send()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
