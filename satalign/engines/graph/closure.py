"""Cheapest ways to go on by model moves alone, from several markings at once."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from satalign.analysis.automaton import Array, Automaton, integer_type
from satalign.deadline import Deadline


class Closure(Protocol):
    """`seeds` are markings, and `paid` is the price of getting to each."""

    dtype: Any

    def spread(self, seeds: Array, paid: Array) -> Array:
        """The least price of every marking; more than any real price where there is no way."""

    def route(self, seeds: Array, paid: Array, target: int) -> tuple[int, list[int]]:
        """The index of the best seed for the target, and the transitions that lead there."""


class DenseClosure:
    """Looks the distances up in a matrix. `headroom` is the most that callers ever have paid."""

    def __init__(
        self,
        automaton: Automaton,
        prices: Sequence[int],
        order: Sequence[int],
        headroom: int,
        deadline: Deadline,
    ) -> None:
        # Each step also weighs a little, so that paths are short and never circle for free.
        size = automaton.size
        self._weights = [price * size + 1 for price in prices]
        self._exact = automaton.all_distances(self._weights, order, deadline)[0]
        self.dtype = integer_type(2 * headroom + 2)
        no_way = self._exact >= automaton.far(self._weights)
        self.distances = np.ascontiguousarray((self._exact // size).T, dtype=self.dtype)
        self.distances[no_way.T] = headroom + 1
        self._incoming: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        arcs = automaton.sources.tolist(), automaton.fired.tolist(), automaton.targets.tolist()
        for source, t, target in zip(*arcs, strict=True):
            self._incoming[target].append((source, t))
        self._paths: dict[tuple[int, int], list[int]] = {}

    def spread(self, seeds: Array, paid: Array) -> Array:
        rows: Array = self.distances.take(seeds, axis=0)
        rows += paid[:, None]
        return np.minimum.reduce(rows) if len(rows) > 1 else rows[0]  # type: ignore[no-any-return]

    def route(self, seeds: Array, paid: Array, target: int) -> tuple[int, list[int]]:
        best = int((self.distances[seeds, target] + paid).argmin()) if len(seeds) > 1 else 0
        return best, self.path(seeds.item(best), target)

    def path(self, start: int, end: int) -> list[int]:
        """The transitions of a cheapest way from one marking to another."""
        if (start, end) not in self._paths:
            self._paths[start, end] = self._find_path(start, end)
        return self._paths[start, end]

    def _find_path(self, start: int, state: int) -> list[int]:
        distance, path = self._exact.item, []
        while state != start:
            here = distance(state, start)
            state, t = next(
                (source, t)
                for source, t in self._incoming[state]
                if distance(source, start) + self._weights[t] == here
            )
            path.append(t)
        return path[::-1]
