"""CP-SAT's models against the oracle. It runs apart, as its HiGHS may clash with ours."""

from importlib.util import find_spec

import pytest
from hypothesis import given, settings

from satalign.experiments import Task, run
from tests.oracle import optimal_cost
from tests.strategies import bounded_systems, cases, safe_acyclic_systems, shuffle_cases


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the cpsat extra")
@pytest.mark.parametrize("goal", ["optimum", "decision"])
def test_it_agrees_with_brute_force(goal, tmp_path):
    tasks = []

    @settings(max_examples=9)
    @given(cases(safe_acyclic_systems() | bounded_systems(acyclic=True)) | shuffle_cases())
    def collect(case):
        system, trace, costs = case
        traces = tuple(dict.fromkeys([trace, trace[::-1], trace[1:], ()]))
        optima = tuple(optimal_cost(system, each, costs) for each in traces)
        asked = {"traces": traces, "costs": costs, "threshold": optima[0], "optimal_costs": optima}
        tasks.append(Task(name=str(len(tasks)), system=system, **asked))

    collect()
    results = run(tasks, "cpsat", out=tmp_path / "results.jsonl", goal=goal)
    assert all(record.solved for record in results.check())
