"""Linear programs in HiGHS's dual simplex method. It computes in floating point, so it proposes."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from satalign.steps import Steps

Array = NDArray[Any]
Column = Sequence[tuple[int, int]]  # pairs of a row and its coefficient

_SLICE = 20_000_000  # iterations times columns, between two pauses
_FINISHED = highspy.HighsModelStatus.kOptimal
_PAUSED = highspy.HighsModelStatus.kIterationLimit


class Columns:
    """A matrix that is written column by column, with the price of each."""

    def __init__(self) -> None:
        self.prices: list[int] = []
        self.starts, self.rows, self.values = [0], list[int](), list[int]()

    def __len__(self) -> int:
        return len(self.prices)

    def add(self, price: int, column: Column) -> None:
        """A row may occur only once in the column."""
        self.prices.append(price)
        for row, value in column:
            self.rows.append(row)
            self.values.append(value)
        self.starts.append(len(self.rows))

    def repeat(self, block: "Columns", shift: int) -> None:
        """Add the columns of a block, with its rows moved down."""
        offset = len(self.rows)
        self.prices += block.prices
        self.starts += [start + offset for start in block.starts[1:]]
        self.rows += [row + shift for row in block.rows]
        self.values += block.values


class Simplex:
    """Minimises c·x with A·x = b and x ≥ 0, for one b after another, each from the last basis."""

    def __init__(self, columns: Columns, rows: int, most: Sequence[float] | None = None) -> None:
        self._highs = highs = highspy.Highs()
        self._rows, self._size = np.arange(rows, dtype=np.int32), len(columns) + rows
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_iteration_limit", max(50, _SLICE // (self._size + 1)))
        zeros, none = np.zeros(rows), np.zeros(0, np.int32)
        highs.addRows(rows, zeros, zeros, 0, none, none, np.zeros(0))
        status = highs.addCols(
            len(columns),
            np.array(columns.prices, float),
            np.zeros(len(columns)),
            np.full(len(columns), np.inf) if most is None else np.array(most, float),
            len(columns.rows),
            np.array(columns.starts[:-1], np.int32),
            np.array(columns.rows, np.int32),
            np.array(columns.values, float),
        )
        self._refused = status == highspy.HighsStatus.kError  # as for a huge coefficient

    def solve(self, constants: Array) -> Steps[Array | None]:
        """Return the optimal dual, if one is found. Each pause tells the work since the last."""
        highs, iterations = self._highs, 0
        if self._refused:
            return None
        highs.changeRowsBounds(len(self._rows), self._rows, constants, constants)
        while iterations <= 20 * self._size:  # far beyond need, unless it goes round in circles
            highs.run()
            done = max(0, highs.getInfoValue("simplex_iteration_count")[1])
            iterations += done + 1
            yield 150 + self._size // 2 + done * (5 + self._size // 500)
            if highs.getModelStatus() != _PAUSED:
                break
        if highs.getModelStatus() != _FINISHED:
            return None
        duals = np.array(highs.getSolution().row_dual)
        return duals if np.isfinite(duals).all() else None

    def basis(self) -> Any:
        return self._highs.getBasis()

    def restart(self, basis: Any = None) -> None:
        """Forget all earlier work, so that it cannot decide a tie, and start from this basis."""
        self._highs.clearSolver()
        if basis is not None:
            self._highs.setBasis(basis)
