"""The plain marking equation, which counts the moves and forgets their order.

Its dual mentions neither the marking nor the trace, so each solution serves every state of a log.
"""

from collections.abc import Mapping

import numpy as np

from satalign.analysis.automaton import Array
from satalign.bounds.potential import Potential, Relaxation, fractions
from satalign.model import Trace
from satalign.solvers.simplex import Columns, Simplex
from satalign.steps import Steps


class Dual(dict[str, int]):
    """Admitted weights for the places. It maps an activity to what its event counts."""

    def __init__(self, relaxation: Relaxation, weights: Array, scale: int) -> None:
        self._relaxation, self._weights, self._scale = relaxation, weights, scale
        self._row = weights[0].tolist()

    def __missing__(self, activity: str) -> int:
        self[activity] = self._relaxation.event(activity, self._row, self._row, self._scale)
        return self[activity]

    def along(self, trace: Trace) -> Potential:
        events = list(map(self.__getitem__, trace))
        return self._relaxation.potential(self._weights, self._scale, events)


class PlainEquation:
    """One warm program for a model: a row for each place, then one for each label."""

    def __init__(self, relaxation: Relaxation) -> None:
        system, columns = relaxation.system, Columns()
        self._relaxation, self._places = relaxation, len(system.places)
        self._rows = {a: row for row, a in enumerate(relaxation.carriers, self._places)}
        for t in relaxation.moving:
            columns.add(relaxation.model[t], [(p, -n) for p, n in system.effect[t].items()])
        for activity, row in self._rows.items():
            columns.add(relaxation.log(activity), [(row, 1)])
            for t in relaxation.carriers[activity]:
                shed = [(p, -n) for p, n in system.effect[t].items()]
                columns.add(relaxation.sync[t], [*shed, (row, 1)])
        for p in system.places:
            columns.add(relaxation.penalty, [(p, 1)])
            columns.add(relaxation.penalty, [(p, -1)])
        self.simplex = Simplex(columns, self._places + len(self._rows))

    def solve(self, events: Trace, tokens: Mapping[int, int]) -> Steps[Dual | None]:
        """The dual that is best for this marking and these events, if it passes the check."""
        constants = np.zeros(self._places + len(self._rows))
        for p, count in tokens.items():
            constants[p] = count
        for p, count in self._relaxation.final:
            constants[p] -= count
        for activity in events:
            if activity in self._rows:
                constants[self._rows[activity]] += 1
        proposed = yield from self.simplex.solve(constants)
        for weights, scale in () if proposed is None else fractions(proposed[None, : self._places]):
            if self._relaxation.admits(weights, scale):
                return Dual(self._relaxation, weights, scale)
        return None
