"""Integer programs in HiGHS. It computes in floating point, so its bound is only a proposal."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from satalign.deadline import Deadline
from satalign.imports import clock, load
from satalign.processes.calls import steps_in_child

if TYPE_CHECKING:
    from satalign.encoding.linear import Program


class Report(NamedTuple):
    """A new solution, if any, and HiGHS's bound on every price: infinite if it sees no solution.

    `values` has the non-zero ones, and satisfies each row exactly.
    """

    values: dict[int, int] | None
    bound: float
    nodes: int


def minimise(
    program: Program, deadline: Deadline, *, any_will_do: bool = False, presolve: bool = True
) -> Generator[tuple[int, Report], None, None]:
    """Solve in a child process, in turns. Its work is measured by the clock."""
    load("highspy")
    options = {"mip_rel_gap": float(any_will_do), "presolve": "on" if presolve else "off"}
    turns, start = steps_in_child(partial(_solve, program, options), deadline), clock()
    bound, nodes = 0.0, 0
    with closing(turns):
        for reports in turns:
            best = None
            for values, bound, nodes in reports:  # noqa: B007
                if values is not None and all(row.holds(values) for row in program.rows):
                    best = values
            yield int((clock() - start) * 1e6), Report(best, bound, nodes)
            start = clock()


def _solve(program: Program, options: dict[str, Any], send: Callable[[Report], None]) -> None:
    highspy, highs = load("highspy"), _load(program)
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.cbMipImprovingSolution += lambda event: send(
        Report(_values(program, event.data_out.mip_solution), 0, event.data_out.mip_node_count)
    )
    highs.run()
    info, status = highs.getInfo(), highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        values = _values(program, highs.getSolution().col_value)
        send(Report(values, _finite(info.mip_dual_bound), info.mip_node_count))
    elif status == highspy.HighsModelStatus.kInfeasible:
        send(Report(None, math.inf, max(0, info.mip_node_count)))


def _finite(bound: float) -> float:
    return bound if 0 < bound < math.inf else 0


def _values(program: Program, solution: Any) -> dict[int, int]:
    pairs = zip(range(len(program.names)), solution, strict=False)
    return {variable: round(float(value)) for variable, value in pairs if value > 0.5}


def _load(program: Program) -> Any:
    highspy, np = load("highspy"), load("numpy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # HiGHS does not look at a program without variables, so there is always one to spare.
    variables = np.arange(len(program.names) + 1, dtype=np.int32)
    size, numbers = len(variables), variables.tolist()
    most = np.array([program.most.get(v, np.inf) for v in numbers], float)
    prices = np.array([program.prices.get(v, 0) for v in numbers], float)
    highs.addVars(size, np.zeros(size), most)
    highs.changeColsCost(size, variables, prices)
    highs.changeColsIntegrality(size, variables, np.ones(size, np.uint8))
    starts, columns, factors = [0], list[int](), list[int]()
    for row in program.rows:
        columns += row.terms
        factors += row.terms.values()
        starts.append(len(columns))
    highs.addRows(
        len(program.rows),
        np.array([-np.inf if row.sense == "<=" else row.constant for row in program.rows], float),
        np.array([np.inf if row.sense == ">=" else row.constant for row in program.rows], float),
        len(columns),
        np.array(starts[:-1], np.int32),
        np.array(columns, np.int32),
        np.array(factors, float),
    )
    return highs
