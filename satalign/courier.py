"""Carry results from a worker process to its parent, in parcels.

A message for each quick result would cost both sides a good part of what the result does.
"""

import threading
import time
from array import array
from collections.abc import Iterator
from itertools import islice
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from satalign.imports import clock
from satalign.model import Move, Result


class Parcel(NamedTuple):
    """A move crosses the pipe once, among the `new` ones, and after that its number."""

    new: list[Move]
    results: list[tuple[Any, ...]]
    importing: float  # the seconds that the worker has spent on late imports
    error: Exception | None

    def open(self, known: list[Move]) -> Iterator[tuple[Any, ...]]:
        """The fields of each `Result`, from `moves` on. `known` gains the new moves."""
        known += self.new
        for numbers, *rest in self.results:
            yield None if numbers is None else tuple(map(known.__getitem__, numbers)), *rest


class _Numbers(dict[Move, int]):
    def __missing__(self, move: Move) -> int:
        return self.setdefault(move, len(self))


class Courier:
    """Collects results until any thread calls `send`."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._lock = pipe, threading.Lock()
        self._results: list[tuple[Any, ...]] = []
        self._numbers, self._sent = _Numbers(), 0
        self._offset = time.perf_counter() - clock()

    def add(self, r: Result) -> None:
        with self._lock:
            moves = r.moves
            numbers = (
                None if moves is None else array("I", [*map(self._numbers.__getitem__, moves)])
            )
            self._results.append(
                (
                    numbers,
                    r.cost,
                    r.lower_bound,
                    r.engine,
                    r.proof,
                    r.limit,
                    r.reason,
                    dict(r.stats),
                )
            )

    def send(self, error: Exception | None = None) -> None:
        with self._lock:
            if self._results or error is not None:
                new = list(islice(self._numbers, self._sent, None))
                importing = time.perf_counter() - clock() - self._offset
                self._pipe.send(Parcel(new, self._results, importing, error))
                self._results, self._sent = [], len(self._numbers)
