"""Make one run on this machine, under a supervisor, which also checks the answers."""

import json
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from satalign.experiments import machine
from satalign.experiments.results.record import Record
from satalign.experiments.running.request import RunRequest
from satalign.experiments.running.verdict import judge
from satalign.experiments.running.worker import read_notes, work
from satalign.processes import supervisor

_THREADS = ("RAYON_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_MB = 1 << 20


def execute(request: RunRequest, cancelled: Callable[[], bool]) -> Record | None:
    """Run to the end, or return `None` soon after `cancelled` comes true."""
    environment = dict.fromkeys(_THREADS, "1") | {"PYTHONHASHSEED": str(request.repetition)}
    line = supervisor.call(partial(_measure, request), environment, cancelled)
    try:
        return None if line is None else Record.from_json(json.loads(line))
    except ValueError:
        return request.record("crash", message=f"the run's supervisor failed: {line:.300}")


def _measure(request: RunRequest, folder: Path) -> str:
    started, memory = datetime.now(UTC), request.memory * _MB
    end = supervisor.limited(
        partial(work, request, folder), folder / "output", request.timeout, memory
    )
    notes = read_notes(folder)
    if notes.status != "wrong":
        if end.peak_bytes > memory:
            notes.status, notes.message = "memout", f"over the limit of {request.memory} MB"
        elif end.stopped or end.seconds > request.timeout:
            notes.status, notes.message = "timeout", end.stopped
        elif not notes.ended:
            notes.status, notes.message = "crash", f"the run ended with {end.last_words}"
    return judge(
        request,
        notes,
        seconds=end.seconds,
        cpu_seconds=round(end.cpu_seconds, 3),
        wall_seconds=round(end.wall_seconds, 3),
        peak_memory_mb=round(end.peak_bytes / _MB, 1),
        versions=machine.versions(notes.packages) | {"engine": notes.version},
        hardware=machine.hardware(),
        started=started.isoformat(timespec="seconds"),
    ).to_json()
