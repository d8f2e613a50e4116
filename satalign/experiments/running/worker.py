"""The process in which an adapter runs, and the notes that it leaves for its supervisor."""

import gc
import os
import pickle
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from satalign.errors import CheckError, LimitError, NotApplicableError, UnreachableError
from satalign.experiments.adapters.interface import Adapter, Answer, Job
from satalign.experiments.running.request import RunRequest
from satalign.model import Move
from satalign.model.costs import as_cost
from satalign.processes.stopwatch import Stopwatch

_NOTES = "notes.pickle"
_SAVE_SECONDS = 0.02  # a write after every quick variant would slow the next one
_SOLVERS = {"pysat": "python-sat", "z3": "z3-solver"}
_SOLVERS |= {name: name for name in ("numpy", "scipy", "highspy")}
_STATUSES = {
    UnreachableError: "unreachable",
    NotApplicableError: "inapplicable",
    LimitError: "unknown",
    CheckError: "wrong",
    MemoryError: "memout",
}


@dataclass
class Notes:
    """What a worker got done. `status` and `message` are set if the adapter raised an error."""

    answers: list[tuple[float, Answer]] = field(default_factory=list)  # each with its time
    version: str | None = None
    packages: list[str] = field(default_factory=list)
    ended: bool = False
    status: str | None = None
    message: str | None = None


def work(request: RunRequest, folder: Path, stopwatch: Stopwatch) -> None:
    """Run the adapter, and write down its answers as they come."""
    with (folder / _NOTES).open("wb") as file:
        answers: list[tuple[float, Answer]] = []
        status = message = None
        try:
            adapter: Adapter = pickle.loads(request.adapter)
            _write(file, version=adapter.version())
            saved = time.monotonic()
            for count, answer in enumerate(_timed(adapter, request, folder, stopwatch), 1):
                answers.append((stopwatch.read(), answer))
                if count.bit_count() == 1 or time.monotonic() > saved + _SAVE_SECONDS:
                    _save(file, answers)
                    saved = time.monotonic()
                if stopwatch.read() > request.timeout:
                    break
        except (Exception, SystemExit) as error:
            status = next((s for kind, s in _STATUSES.items() if isinstance(error, kind)), "crash")
            message = f"{type(error).__name__}: {error}" if status == "crash" else str(error)
        _save(file, answers)
        packages = [package for module, package in _SOLVERS.items() if module in sys.modules]
        _write(file, packages=packages, ended=True, status=status, message=message)


def read_notes(folder: Path) -> Notes:
    """Read as far as the worker got."""
    notes = Notes()
    try:
        with (folder / _NOTES).open("rb") as file:
            while True:
                entry = pickle.load(file)
                notes.answers += entry.pop("answers", ())
                vars(notes).update(entry)
    except (FileNotFoundError, EOFError, pickle.UnpicklingError):
        return notes


def _timed(
    adapter: Adapter, request: RunRequest, folder: Path, stopwatch: Stopwatch
) -> Iterator[Answer]:
    """The clock runs only while the adapter has control."""
    task, scratch = request.task, folder / "scratch"
    scratch.mkdir()
    os.environ["TMPDIR"] = tempfile.tempdir = str(scratch)
    random.seed(request.repetition)
    job = Job(
        system=task.system,
        traces=task.traces,
        costs=task.costs,
        threshold=task.threshold,
        decide=request.goal == "decision",
        timeout=request.timeout,
        memory=request.memory,
        seed=request.repetition,
        folder=scratch,
        _stopwatch=stopwatch,
    )
    gc.freeze()  # a collection would copy the pages shared with the supervisor, on the run's time
    gc.set_threshold(20_000)  # as `satalign align` has it
    stopwatch.resume()
    try:
        for answer in adapter.solve(job):
            stopwatch.pause()
            if not isinstance(answer, Answer):
                raise TypeError(f"solve must yield Answer values, not {type(answer).__name__}")
            yield answer
            stopwatch.resume()
    finally:
        stopwatch.pause()


def _save(file: BinaryIO, answers: list[tuple[float, Answer]]) -> None:
    _write(file, answers=[(seconds, plain_answer(answer)) for seconds, answer in answers])
    answers.clear()


def plain_answer(answer: Answer) -> Answer:
    """Only our own types, so that the supervisor imports nothing of the aligner's."""
    moves = answer.moves
    if moves is not None:
        moves = [move if type(move) is Move else Move(*move) for move in moves]
    return answer._replace(
        trace=tuple(answer.trace),
        moves=moves,
        cost=None if answer.cost is None else as_cost(answer.cost),
        lower_bound=as_cost(answer.lower_bound, "a lower bound"),
        stats={str(name): int(count) for name, count in (answer.stats or {}).items()},
    )


def _write(file: BinaryIO, **entry: object) -> None:
    file.write(pickle.dumps(entry))
    file.flush()
