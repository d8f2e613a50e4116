"""Linear algebra on sparse integer vectors. HiGHS only proposes; what is returned is exact."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from satalign.solvers.linear import cone_point, matrix, small_solution

Vector = Mapping[int, int]


def rank(vectors: Iterable[Vector]) -> int:
    """The dimension of their span, by elimination without fractions.

    >>> rank([{0: 1, 1: -1}, {1: 1, 2: -1}, {0: 2, 2: -2}])
    2
    """
    pivots: dict[int, Vector] = {}
    for vector in sorted(vectors, key=len):
        while vector and (lead := max(vector)) in pivots:
            pivot = pivots[lead]
            rest = {i: value * pivot[lead] for i, value in vector.items()}
            for i, value in pivot.items():
                rest[i] = rest.get(i, 0) - value * vector[lead]
            divisor = gcd(*rest.values())
            vector = {i: value // divisor for i, value in rest.items() if value}
        if vector:
            pivots[max(vector)] = vector
    return len(pivots)


def transpose(vectors: Sequence[Vector], size: int) -> list[dict[int, int]]:
    rows: list[dict[int, int]] = [{} for _ in range(size)]
    for j, vector in enumerate(vectors):
        for i, value in vector.items():
            rows[i][j] = value
    return rows


def dot(vector: Vector, values: Sequence[int]) -> int:
    return sum(value * values[i] for i, value in vector.items())


def positive_solution(rows: Sequence[Vector], size: int) -> list[int] | None:
    """Positive numbers that make every row zero, if any are found."""
    found = _solve(rows, [1] * size, (1, None), equal=True)
    if found is None or min(found, default=1) < 1 or any(dot(row, found) for row in rows):
        return None
    return found


def separate(rows: Sequence[Vector], goal: Sequence[int], *, signed: bool) -> list[int] | None:
    """Weights that make no row positive, but the goal: Farkas' proof that it is no sum of rows."""
    found = _solve(rows, [-value for value in goal], (-1 if signed else 0, 1), equal=False)
    if found is None or dot(dict(enumerate(goal)), found) <= 0:
        return None
    valid = all(dot(row, found) <= 0 for row in rows) and (signed or min(found) >= 0)
    return found if valid else None


def counts(rows: Sequence[Vector], size: int, values: Sequence[int]) -> list[int] | None:
    """Small natural numbers that give each row its value, if a short search finds them."""
    if not size or not fits(rows, values):
        return None
    found = small_solution(rows, size, values)
    return found if found and [dot(row, found) for row in rows] == list(values) else None


def fits(rows: Sequence[Vector], values: Sequence[int]) -> bool:
    """Whether floating point has any chance."""
    return all(abs(n) < 10**9 for n in (*values, *(n for row in rows for n in row.values())))


def _solve(
    rows: Sequence[Vector], costs: Sequence[int], bounds: tuple[int, int | None], *, equal: bool
) -> list[int] | None:
    """An integer multiple of what seems to be an optimal point."""
    if not costs or not fits(rows, costs):
        return None
    point = cone_point(matrix(rows, len(costs)), costs, bounds, equal=equal)
    if point is None:
        return None
    exact = [Fraction(value).limit_denominator(100_000) for value in point]
    scale = lcm(*(value.denominator for value in exact))
    return [int(value * scale) for value in exact]
