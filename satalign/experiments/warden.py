"""The process that watches over one run.

It reads an order from standard input, forks a worker, holds the worker and all its descendants
to the limits, checks the answers, and prints a record. The end of standard input means that the
runner has gone, however it died: then the warden kills everything and leaves.
"""

import ctypes
import os
import pickle
import resource
import select
import shutil
import signal
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NoReturn

import psutil

from satalign.experiments import machine
from satalign.experiments.order import Order
from satalign.experiments.record import Record
from satalign.experiments.stopwatch import Stopwatch
from satalign.experiments.verdict import judge
from satalign.experiments.worker import read_notes, work

_POLL_SECONDS = 0.02
_CENSUS_SECONDS = 0.25  # a search for descendants reads the whole process table
_GRACE_SECONDS = 1.0  # lets an engine that stops by itself hand in its bounds
_UNTIMED_SECONDS = 300.0  # for imports and reading, on top of the time limit
_SET_DEATH_SIGNAL, _SET_SUBREAPER = 1, 36  # from <linux/prctl.h>
_MB = 1 << 20


def main() -> None:
    order: Order = pickle.load(sys.stdin.buffer)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    _prctl(_SET_SUBREAPER, 1)  # so that not even a daemon leaves the family
    folder = Path(tempfile.mkdtemp(prefix="satalign-run-"))
    try:
        record = _supervise(order, folder)
    finally:
        _kill_descendants()
        shutil.rmtree(folder, ignore_errors=True)
    print(record.to_json(), flush=True)


def _supervise(order: Order, folder: Path) -> Record:
    started, start, stopwatch = datetime.now(UTC), time.monotonic(), Stopwatch()
    worker = os.fork()
    if not worker:
        _become_worker(order, folder, stopwatch)
    stopped, code, peak = _watch(worker, order, stopwatch)
    seconds, wall_seconds = stopwatch.read(), time.monotonic() - start
    _kill_descendants()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    notes = read_notes(folder)
    if notes.status != "wrong":
        if peak > order.memory * _MB:
            notes.status, notes.message = "memout", f"over the limit of {order.memory} MB"
        elif stopped or seconds > order.timeout:
            notes.status, notes.message = "timeout", stopped
        elif not notes.ended:
            notes.status, notes.message = "crash", _last_words(code, folder / "output")
    return judge(
        order,
        notes,
        seconds=seconds,
        cpu_seconds=round(usage.ru_utime + usage.ru_stime, 3),
        wall_seconds=round(wall_seconds, 3),
        peak_memory_mb=round(peak / _MB, 1),
        versions=machine.versions(notes.packages) | {"engine": notes.version},
        hardware=machine.hardware(),
        started=started.isoformat(timespec="seconds"),
    )


def _become_worker(order: Order, folder: Path, stopwatch: Stopwatch) -> NoReturn:
    try:
        _prctl(_SET_DEATH_SIGNAL, signal.SIGKILL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        output = os.open(folder / "output", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        for stream, target in enumerate((os.open(os.devnull, os.O_RDONLY), output, output)):
            os.dup2(target, stream)
        work(order, folder, stopwatch)
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _watch(worker: int, order: Order, stopwatch: Stopwatch) -> tuple[str | None, int, int]:
    """Wait for the end or a limit. Returns why time is up, the exit code, and the peak memory."""
    start = census = time.monotonic()
    family, peak = [psutil.Process(worker)], 0
    while peak <= order.memory * _MB:
        done, status = os.waitpid(worker, os.WNOHANG)
        if done:
            return None, os.waitstatus_to_exitcode(status), peak
        now = time.monotonic()
        if stopwatch.read() > order.timeout + _GRACE_SECONDS:
            return "killed at the time limit", 0, peak
        if now - start - stopwatch.read() > order.timeout + _UNTIMED_SECONDS:
            return "killed after too long off the clock", 0, peak
        if now > census + _CENSUS_SECONDS:
            family, census = psutil.Process().children(recursive=True), now
        peak = max(peak, sum(map(_resident, family)))
        if select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
            sys.exit(1)
    return None, 0, peak


def _resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:
        return 0


def _kill_descendants() -> None:
    """Look again until none is left, as one may fork between the look and the kill."""
    while family := psutil.Process().children(recursive=True):
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        with suppress(ChildProcessError):
            os.wait()


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


def _last_words(code: int, output: Path) -> str:
    cause = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit status {code}"
    with output.open("rb") as file:
        file.seek(max(0, output.stat().st_size - 300))
        last = file.read().decode(errors="replace").strip().splitlines()[-1:]
    return ": ".join([f"the run ended with {cause}", *last])
