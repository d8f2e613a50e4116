"""The closure under model moves for graphs too large for a matrix of distances."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from satalign.analysis.automaton import Array, Automaton, integer_type
from satalign.deadline import ExhaustedError


class SparseClosure:
    """Runs Dijkstra's algorithm from an extra state, which has an arc to each seed."""

    def __init__(self, automaton: Automaton, prices: Sequence[int], headroom: int) -> None:
        if 2 * headroom >= 1 << 53:
            raise ExhaustedError("costs too large for the exact range of floating point")
        self.dtype, self._far = integer_type(2 * headroom + 2), headroom + 1
        self._size = automaton.size
        weights = np.array(prices, dtype=float)[automaton.fired]
        # Of parallel arcs, the cheapest comes first.
        order = np.lexsort((weights, automaton.targets, automaton.sources))
        self._weights, self._fired = weights[order], automaton.fired[order]
        self._targets = automaton.targets[order].astype(np.int32)
        self._starts = np.searchsorted(automaton.sources[order], np.arange(self._size + 1))

    def _search(self, seeds: Array, paid: Array, *, routes: bool) -> Any:
        graph = csr_array(
            (
                np.concatenate([self._weights, (paid - paid.min()).astype(float)]),
                np.concatenate([self._targets, seeds.astype(np.int32)]),
                np.append(self._starts, self._starts[-1] + len(seeds)).astype(np.int32),
            ),
            shape=(self._size + 1, self._size + 1),
        )
        return dijkstra(graph, indices=self._size, return_predecessors=routes)

    def spread(self, seeds: Array, paid: Array) -> Array:
        prices: Array = self._search(seeds, paid, routes=False)[:-1] + int(paid.min())
        prices = np.minimum(prices, self._far)
        return prices.astype(self.dtype)

    def route(self, seeds: Array, paid: Array, target: int) -> tuple[int, list[int]]:
        previous, path = self._search(seeds, paid, routes=True)[1], []
        while (source := int(previous[target])) != self._size:
            first, last = self._starts[source : source + 2]
            path.append(int(self._fired[first + self._targets[first:last].searchsorted(target)]))
            target = source
        rivals = np.flatnonzero(seeds == target)
        return int(rivals[paid[rivals].argmin()]), path[::-1]
