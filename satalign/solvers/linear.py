"""Small one-off programs over sparse rows, for HiGHS through SciPy. It only proposes."""

from collections.abc import Mapping, Sequence
from typing import Any

from satalign.imports import load

Rows = Sequence[Mapping[int, int]]


def matrix(rows: Rows, size: int) -> Any:
    entries = load("scipy.sparse").dok_array((len(rows), size))
    for i, row in enumerate(rows):
        for j, value in row.items():
            entries[i, j] = value
    return entries.tocsr()


def cone_point(rows: Any, costs: Sequence[int], bounds: Any, *, equal: bool) -> list[float] | None:
    """What seems the cheapest point at which each row of a `matrix` is zero, or at most zero."""
    side, count = "eq" if equal else "ub", rows.shape[0]
    system = {f"A_{side}": rows, f"b_{side}": [0] * count} if count else {}
    point = load("scipy.optimize").linprog(costs, bounds=bounds, **system).x
    return None if point is None else list(point.tolist())


def small_solution(rows: Rows, size: int, values: Sequence[int]) -> list[int] | None:
    """Small natural numbers that seem to give each row its value, after a short search."""
    optimize, ones = load("scipy.optimize"), [1] * size
    equation = optimize.LinearConstraint(matrix(rows, size), values, values)
    found = optimize.milp(ones, constraints=equation, integrality=ones, options={"node_limit": 200})
    return None if found.x is None else [max(0, round(value)) for value in found.x.tolist()]
