"""The peers against the oracle. They run in one child process, as none may enter this one."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satalign.checker import Checker
from satalign.errors import InputError, NotApplicableError
from satalign.experiments import Job, Task, run
from satalign.experiments.adapters.peers import PEERS
from satalign.model import AcceptingSystem, Costs, Net, Transition
from satalign.processes.stopwatch import Stopwatch
from tests.experiments.fakes import task
from tests.oracle import optimal_cost
from tests.strategies import bounded_systems, cases, tree_systems

needs_peers = pytest.mark.skipif(
    not all(map(find_spec, ("r4pm", "ebi", "pm4py"))), reason="needs the peers extra"
)


def agree_with_the_oracle(folder):
    answered = dict.fromkeys(PEERS, 0)

    @settings(max_examples=60, derandomize=True, deadline=None, database=None)
    @given(cases(bounded_systems() | tree_systems(max_leaves=5), max_events=4), st.booleans())
    def check(case, uniform):
        system, trace, costs = case
        if uniform:
            costs = Costs(log=dict.fromkeys(trace, "3/2"))
        unused = {"threshold": None, "decide": False, "timeout": 9, "memory": 99, "seed": 0}
        traces = tuple({trace: 0, (): 0})
        job = Job(
            system=system,
            traces=traces,
            costs=costs,
            folder=folder,
            _stopwatch=Stopwatch(),
            **unused,
        )
        best = {trace: optimal_cost(system, trace, costs) for trace in traces}
        for name, peer in PEERS.items():
            try:
                answers = list(peer.solve(job))
            except NotApplicableError:
                continue
            checker = Checker(system, costs)
            assert {a.trace: checker.cost(a.trace, a.moves) for a in answers} == best, name
            assert all(a.cost in (None, best[a.trace]) for a in answers), name
            answered[name] += 1

    check()
    assert min(answered.values()) >= 5, answered


@needs_peers
def test_peers_are_exact_or_decline(tmp_path):
    module = "tests.experiments.adapters.test_peers"
    code = f"from {module} import *; agree_with_the_oracle(Path(r'{tmp_path}'))"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3], check=True)


@needs_peers
def test_odd_names_do_not_mislead_a_peer(out):
    labels = [">>", "a\nb", "$invisible$ x", ""]
    net = Net(Transition(f"<{n}>", label, f"p {n}", f"p {n + 1}") for n, label in enumerate(labels))
    system = AcceptingSystem(net, "p 0", "p 4")
    odd = Task(name="odd", system=system, traces=(tuple(labels), ("a0",)), optimal_costs=(0, 5))
    assert [(r.status, r.replayed) for r in run(odd, ["r4pm", "ebi"], out=out)] == [
        ("optimal", True)
    ] * 2


def test_a_missing_peer_is_named_before_any_run(out, monkeypatch):
    monkeypatch.setitem(sys.modules, "r4pm", None)
    with pytest.raises(InputError, match="needs the peers extra"):
        run(task(), ["search", "r4pm"], out=out)
