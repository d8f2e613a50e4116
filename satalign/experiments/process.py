"""Make one run on this machine, in processes of its own."""

import json
import os
import pickle
import select
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO

from satalign.experiments.order import Order
from satalign.experiments.record import Record

_WARDEN = (
    "import sys; sys.path[:] = sys.argv[1:]; from satalign.experiments.warden import main; main()"
)
_THREADS = ("RAYON_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def execute(order: Order, cancelled: Callable[[], bool]) -> Record | None:
    """Run to the end, or return `None` soon after `cancelled` comes true."""
    environment = dict.fromkeys(_THREADS, "1") | {"PYTHONHASHSEED": str(order.repetition)}
    # In a session of its own, the warden outlives a signal to the runner's group, and cleans up.
    warden = subprocess.Popen(
        [sys.executable, "-c", _WARDEN, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | environment,
        start_new_session=True,
    )
    assert warden.stdin is not None
    assert warden.stdout is not None
    try:
        with suppress(BrokenPipeError):
            pickle.dump(order, warden.stdin)
            warden.stdin.flush()
        output = _read(warden.stdout, cancelled)
    finally:
        with suppress(BrokenPipeError):
            warden.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            warden.wait(1)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(warden.pid, signal.SIGKILL)
        warden.wait()
        warden.stdout.close()
    if output is None:
        return None
    last = output.decode(errors="replace").strip().rpartition("\n")[2]
    try:
        return Record.from_json(json.loads(last))
    except ValueError:
        cause = last[:300] or f"status {warden.returncode}"
        return order.record("crash", message=f"the run's warden failed: {cause}")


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
