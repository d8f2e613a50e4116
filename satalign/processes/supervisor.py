"""A process that holds some work, and all that it starts, to limits of time and memory.

The supervisor is a new interpreter. The end of its standard input means that its caller has gone,
however that died: then it kills everything and leaves.
"""

import os
import pickle
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, NoReturn

import psutil

from satalign.imports import load
from satalign.processes.child import Child, prctl
from satalign.processes.stopwatch import Stopwatch

_MAIN = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import main; main()"
_POLL_SECONDS = 0.02
_CENSUS_SECONDS = 0.25  # a search for descendants reads the whole process table
_GRACE_SECONDS = 1.0  # lets work that stops by itself hand in what it has
_UNTIMED_SECONDS = 300.0  # for imports and reading, on top of the time limit
_SET_SUBREAPER = 36  # from <linux/prctl.h>


class Ending(NamedTuple):
    """`stopped` says why the work was killed for time, and `last_words` how it ended otherwise."""

    stopped: str | None
    last_words: str
    seconds: float
    cpu_seconds: float
    wall_seconds: float
    peak_bytes: int


def call(
    function: Callable[[Path], str], environment: Mapping[str, str], cancelled: Callable[[], bool]
) -> str | None:
    """Have a supervisor call `function` with a scratch folder, and return the last line it printed.

    That is the function's result, unless it failed. Returns `None` soon after `cancelled` is true.
    """
    # In a session of its own, it outlives a signal to the caller's group, and cleans up.
    supervisor = subprocess.Popen(
        [sys.executable, "-c", _MAIN, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, **environment},
        start_new_session=True,
    )
    assert supervisor.stdin is not None
    assert supervisor.stdout is not None
    try:
        with suppress(BrokenPipeError):
            pickle.dump(function, supervisor.stdin)
            supervisor.stdin.flush()
        output = _read(supervisor.stdout, cancelled)
    finally:
        with suppress(BrokenPipeError):
            supervisor.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            supervisor.wait(1)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(supervisor.pid, signal.SIGKILL)
        supervisor.wait()
        supervisor.stdout.close()
    return None if output is None else _last_line(output) or f"status {supervisor.returncode}"


def _read(pipe: IO[bytes], cancelled: Callable[[], bool]) -> bytes | None:
    chunks = []
    poll = select.poll()  # `select` itself fails where many files are open
    poll.register(pipe, select.POLLIN)
    while not cancelled():
        if poll.poll(100):
            chunks.append(os.read(pipe.fileno(), 1 << 16))
            if not chunks[-1]:
                return b"".join(chunks)
    return None


def _last_line(output: bytes) -> str:
    return output.decode(errors="replace").strip().rpartition("\n")[2]


def main() -> None:
    function = pickle.load(sys.stdin.buffer)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    prctl(_SET_SUBREAPER, 1)  # so that not even a daemon leaves the family
    folder = Path(tempfile.mkdtemp(prefix="satalign-run-"))
    try:
        result = function(folder)
    finally:
        _kill_descendants()
        shutil.rmtree(folder, ignore_errors=True)
    print(result, flush=True)


def limited(
    work: Callable[[Stopwatch], object], output: Path, seconds: float, memory: int
) -> Ending:
    """Within a supervisor: fork the work, and wait for its end or a limit. `memory` is in bytes."""
    resource, start, stopwatch = load("resource"), time.monotonic(), Stopwatch()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with Child(partial(_work, partial(work, stopwatch), output), fork=True) as child:
        stopped, peak = _watch(child, stopwatch, seconds, memory)
        times = stopwatch.read(), time.monotonic() - start
    _kill_descendants()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    with output.open("ab+") as file:
        file.seek(max(0, file.tell() - 300))
        words = ": ".join(filter(None, [child.cause(spelled=True), _last_line(file.read())]))
    return Ending(stopped, words, times[0], usage.ru_utime + usage.ru_stime, times[1], peak)


def _work(work: Callable[[], object], output: Path, _: object) -> NoReturn:
    try:
        written = os.open(output, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        for stream, target in enumerate((os.open(os.devnull, os.O_RDONLY), written, written)):
            os.dup2(target, stream)
        work()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _watch(child: Child, watch: Stopwatch, seconds: float, memory: int) -> tuple[str | None, int]:
    """Returns why time is up, if it is, and the peak memory."""
    start = census = time.monotonic()
    family, peak = [psutil.Process(child.pid)], 0
    while peak <= memory and child.alive:
        now = time.monotonic()
        if watch.read() > seconds + _GRACE_SECONDS:
            return "killed at the time limit", peak
        if now - start - watch.read() > seconds + _UNTIMED_SECONDS:
            return "killed after too long off the clock", peak
        if now > census + _CENSUS_SECONDS:
            family, census = psutil.Process().children(recursive=True), now
        peak = max(peak, sum(map(_resident, family)))
        if select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
            sys.exit(1)
    return None, peak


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
