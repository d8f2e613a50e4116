"""A JSON Lines file of records, which only grows and survives a kill at any moment."""

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from satalign.errors import InputError, InputWarning
from satalign.experiments.results.record import Record
from satalign.imports import load


class Store:
    """An open store. `records` are the lines that it held when opened."""

    def __init__(self, file: BinaryIO, records: list[Record]) -> None:
        self._file, self.records = file, records

    def append(self, record: Record) -> None:
        self._file.write(record.to_json().encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def open_store(path: Path) -> Iterator[Store]:
    """Lock a store against other runners, and cut off a torn last line."""
    fcntl = load("fcntl")  # Windows has none, and can still read a store
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    except OSError as error:
        raise InputError(f"{path}: cannot write the results: {error.strerror}") from None
    with file:
        if not path.is_file():
            raise InputError(f"{path}: the results need a regular file")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another experiment is writing to this file") from None
        except OSError:
            pass  # some cluster file systems have no locks
        file.seek(0)
        records, end = _parse(file, path)
        file.truncate(end)
        file.seek(max(0, end - 1))
        if file.read(1) not in (b"", b"\n"):
            file.write(b"\n")
            file.flush()
        yield Store(file, records)


def read_records(path: str | Path) -> list[Record]:
    """Every whole line of a store, in order."""
    try:
        with Path(path).open("rb") as file:
            return _parse(file, Path(path))[0]
    except OSError as error:
        raise InputError(f"{path}: cannot read the results: {error.strerror}") from None


def _parse(file: BinaryIO, path: Path) -> tuple[list[Record], int]:
    """The records, and the offset at which the whole lines end."""
    records: list[Record] = []
    end = 0
    for number, line in enumerate(file, 1):
        try:
            if line.strip():
                records.append(Record.from_json(json.loads(line)))
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
        except (ValueError, RecursionError):
            # Without this evidence that the file is a store, it may be someone's work.
            ours = records or b'{"format": 1, "instance"'.startswith(line.rstrip(b"\0\n")[:24])
            if not ours or any(rest.strip() for rest in file):
                raise InputError(f"{path}, line {number}: not a line of results") from None
            warnings.warn(f"{path}: line {number} is torn, and is left out", InputWarning, 2)
            break
        end += len(line)
    return records, end
