"""Integer programs in HiGHS. It computes in floating point, so its bound is only a proposal."""

import math
import time
from collections.abc import Generator
from functools import partial
from typing import Any, NamedTuple

from satalign.deadline import Deadline
from satalign.encoding.linear import Program
from satalign.imports import clock, load
from satalign.processes.calls import Pause, steps_in_child

_TURN = 0.05  # seconds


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
    """Solve in a child process, which pauses at each report. Its work is measured by the clock."""
    load("highspy")
    options = {"mip_rel_gap": float(any_will_do), "presolve": "on" if presolve else "off"}
    reports, start = steps_in_child(partial(_solve, program, options), deadline), clock()
    try:
        for report in reports:
            if report.values is not None and not all(r.holds(report.values) for r in program.rows):
                report = report._replace(values=None)
            yield int((clock() - start) * 1e6), report
            start = clock()
    finally:
        reports.close()


def _solve(program: Program, options: dict[str, Any], pause: Pause) -> None:
    highspy = load("highspy")
    highs, due = _load(program), time.monotonic() + _TURN
    for name, value in options.items():
        highs.setOptionValue(name, value)

    def report(event: Any, values: dict[int, int] | None = None) -> None:
        nonlocal due
        if values is not None or time.monotonic() > due:
            pause(
                Report(
                    values, _finite(event.data_out.mip_dual_bound), event.data_out.mip_node_count
                )
            )
            due = time.monotonic() + _TURN

    highs.cbMipInterrupt += report
    highs.cbMipImprovingSolution += lambda e: report(e, _values(program, e.data_out.mip_solution))
    highs.run()
    info, status = highs.getInfo(), highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        values = _values(program, highs.getSolution().col_value)
        pause(Report(values, _finite(info.mip_dual_bound), info.mip_node_count))
    elif status == highspy.HighsModelStatus.kInfeasible:
        pause(Report(None, math.inf, max(0, info.mip_node_count)))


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
    highs.addVars(
        size, np.zeros(size), np.array([program.most.get(v, np.inf) for v in numbers], float)
    )
    highs.changeColsCost(
        size, variables, np.array([program.prices.get(v, 0) for v in numbers], float)
    )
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
