"""HiGHS, through SciPy. It computes in floating point, so what it returns has to be checked."""

import math
from typing import Any, NamedTuple

from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.linear import Program, Terms
from satalign.engines.child import run_in_child
from satalign.imports import load

_SOLVED, _STOPPED = 0, 1


class Solution(NamedTuple):
    """The non-zero values of the best solution, if any, and HiGHS's bound on every price."""

    values: dict[int, int] | None
    bound: float
    finished: bool
    nodes: int


def multipliers(
    program: Program, prices: Terms, deadline: Deadline, *, elastic: bool = False
) -> list[float] | None:
    """The optimal dual of a program of equations, over the reals; `None` if there is none.

    If `elastic`, an equation may be broken at a price of 1 per unit.
    """
    optimize, sparse = load("scipy.optimize"), load("scipy.sparse")

    def work() -> list[float] | None:
        matrix, costs = _matrix(program), _costs(program, prices)
        if elastic:
            slack = sparse.identity(len(program.rows))
            matrix, costs = sparse.hstack([matrix, slack, -slack]), costs + [1] * 2 * slack.shape[0]
        constants = [float(row.constant) for row in program.rows]
        found = optimize.linprog(costs, A_eq=matrix, b_eq=constants, options=_limit(deadline))
        if found.status == _STOPPED:
            raise ExhaustedError("time limit")
        return list(found.eqlin.marginals.tolist()) if found.status == _SOLVED else None

    deadline.check()
    return run_in_child(work, deadline)


def minimise(
    program: Program, deadline: Deadline, *, any_will_do: bool = False, presolve: bool = True
) -> Solution:
    """Solve over the integers. A program without a solution has an infinite bound."""
    optimize = load("scipy.optimize")

    def work() -> Solution:
        lower = [-math.inf if row.sense == "<=" else float(row.constant) for row in program.rows]
        upper = [math.inf if row.sense == ">=" else float(row.constant) for row in program.rows]
        costs = _costs(program, program.prices)
        found = optimize.milp(
            costs,
            integrality=1,
            bounds=(0, [program.most.get(v, math.inf) for v in range(len(costs))]),
            constraints=optimize.LinearConstraint(_matrix(program), lower, upper),
            options={"mip_rel_gap": float(any_will_do), "presolve": presolve} | _limit(deadline),
        )
        if found.x is None:
            # SciPy gives a model that HiGHS rejects the same status as an infeasible one.
            infeasible = found.message.startswith("The problem is infeasible")
            return Solution(None, math.inf if infeasible else 0, found.status != _STOPPED, 0)
        values = {v: round(value) for v, value in enumerate(found.x.tolist()) if value > 0.5}
        exact = all(row.holds(values) for row in program.rows)
        bound, finished = max(0.0, found.mip_dual_bound), found.status == _SOLVED
        return Solution(values if exact else None, bound, finished, found.mip_node_count)

    deadline.check()
    return run_in_child(work, deadline)


def _costs(program: Program, prices: Terms) -> list[float]:
    # SciPy refuses a program without variables, so there is always one to spare.
    return [float(prices.get(variable, 0)) for variable in range(len(program.names) + 1)]


def _matrix(program: Program) -> Any:
    starts, variables, factors = [0], list[int](), list[float]()
    for row in program.rows:
        variables += row.terms
        factors += map(float, row.terms.values())
        starts.append(len(variables))
    numpy, shape = load("numpy"), (len(program.rows), len(program.names) + 1)
    indices = numpy.array(variables, numpy.int32), numpy.array(starts, numpy.int32)
    return load("scipy.sparse").csr_matrix((factors, *indices), shape=shape)


def _limit(deadline: Deadline) -> dict[str, float]:
    seconds = deadline.remaining()
    return {} if seconds == math.inf else {"time_limit": max(seconds, 0.001)}
