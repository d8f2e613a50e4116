"""Align many traces in worker processes, each of which keeps one live `Aligner`."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from array import array
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from satalign.aligner import Aligner
from satalign.errors import CheckError, InputError
from satalign.imports import clock
from satalign.model import AcceptingSystem, Cost, Move, Result, Trace

_CHUNK_SECONDS = 0.02  # long enough to hide the hand-over, short enough to share out the end
_CHUNK_LIMIT = 64
_NAP = 0.003  # seconds; waking for each quick result would take a tenth of a core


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
    owed: deque[int] = field(default_factory=deque)  # the first is the one in hand
    moves: list[Move] = field(default_factory=list)  # by the number that the worker gave each
    chunk: int = 0
    handed: float = 0.0
    importing: float = 0.0


def align_in_workers(work: Work, jobs: int, report: Callable[[int, Result], None]) -> float:
    """Report each trace's index and result as it comes. No worker outlives the call.

    Returns the seconds that every worker spent on late imports.
    """
    waiting = deque(range(len(work.traces)))
    workers: dict[object, _Worker] = {}
    try:
        while waiting or any(worker.owed for worker in workers.values()):
            while waiting and len(workers) < jobs:
                with _interrupts_held():
                    worker = _start(work)
                    workers[worker.pipe] = worker
                _hand_out(worker, waiting, jobs)
            for worker in workers.values():
                if waiting and len(worker.owed) <= worker.chunk // 2:
                    _hand_out(worker, waiting, jobs)
            if all(len(worker.owed) > 4 for worker in workers.values()):
                time.sleep(_NAP)
            for pipe in wait([worker.pipe for worker in workers.values()]):
                worker = workers[pipe]
                if not _collect(work, worker, report):
                    _stop([workers.pop(pipe)])
                    if worker.owed:
                        index = worker.owed.popleft()
                        report(index, _lost(work, index, worker.process.exitcode))
                        waiting.extendleft(reversed(worker.owed))
        return min((worker.importing for worker in workers.values()), default=0.0)
    finally:
        with _interrupts_held():
            _stop(list(workers.values()))


def _collect(work: Work, worker: _Worker, report: Callable[[int, Result], None]) -> bool:
    """Report all that a worker has sent; `False` if it has died."""
    while True:
        try:
            message = worker.pipe.recv()
        except (EOFError, OSError):
            return False
        index = worker.owed.popleft()
        report(index, _unpack(work, index, worker, message))
        if not worker.pipe.poll():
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


def _start(work: Work) -> _Worker:
    ours, theirs = multiprocessing.Pipe()
    # A fork is quick and needs no guard in the caller's script, but is safe only on Linux.
    if sys.platform == "linux":
        process = multiprocessing.get_context("fork").Process(target=_serve, args=(work, theirs))
    else:
        process = multiprocessing.get_context("spawn").Process(target=_serve, args=(work, theirs))
    process.start()
    theirs.close()
    return _Worker(process, ours)


def _stop(workers: list[_Worker]) -> None:
    for worker in workers:
        worker.process.kill()
    for worker in workers:
        worker.process.join()
        worker.pipe.close()


def _hand_out(worker: _Worker, waiting: deque[int], jobs: int) -> None:
    """Size the next chunk by the pace of the last, and send it before that one runs out."""
    now = time.perf_counter()
    paced = int(worker.chunk * _CHUNK_SECONDS / max(now - worker.handed, 1e-6))
    worker.chunk = max(1, min(paced, 2 * worker.chunk, _CHUNK_LIMIT, len(waiting) // (2 * jobs)))
    worker.handed = now
    chunk = [waiting.popleft() for _ in range(worker.chunk)]
    worker.owed += chunk
    with suppress(OSError):  # a death shows when its pipe is read
        worker.pipe.send(chunk)


def _lost(work: Work, index: int, code: int | None) -> Result:
    cause = f"signal {-code}" if code and code < 0 else f"status {code}"
    return work.abandoned(work.traces[index], f"the worker died ({cause})")


def _unpack(work: Work, index: int, worker: _Worker, message: object) -> Result:
    if isinstance(message, Exception):
        raise message
    assert isinstance(message, tuple)
    worker.importing, new, numbers, *rest = message
    worker.moves += new
    moves = None if numbers is None else tuple(map(worker.moves.__getitem__, numbers))
    return Result(work.system, work.traces[index], moves, *rest)


class _Numbers(dict[Move, int]):
    """A move crosses the pipe once, and after that its number."""

    def __missing__(self, move: Move) -> int:
        return self.setdefault(move, len(self))


def _serve(work: Work, pipe: Connection) -> None:
    """Send each result at once, so that neither a crash nor Ctrl-C loses it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    gc.freeze()  # a collection would copy every page that is shared with the parent
    numbered = _Numbers()
    offset = time.perf_counter() - clock()
    with suppress(EOFError, ConnectionError):
        try:
            aligner = work.build()
            while True:
                for index in pipe.recv():
                    r = aligner.align(work.traces[index], threshold=work.threshold)
                    known, numbers = len(numbered), None
                    if r.moves is not None:
                        numbers = array("I", map(numbered.__getitem__, r.moves))
                    new = list(islice(numbered, known, None)) if len(numbered) > known else []
                    importing = time.perf_counter() - clock() - offset
                    rest = r.cost, r.lower_bound, r.engine, r.proof, r.limit, r.reason
                    pipe.send((importing, new, numbers, *rest, dict(r.stats)))
        except (InputError, CheckError) as error:
            pipe.send(error)
        except MemoryError:
            os._exit(1)


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
