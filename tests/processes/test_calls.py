"""HiGHS and Z3 stop on Ctrl-C and at a deadline, and leave nothing behind."""

import os
import signal
import threading
import time
from random import Random

import pytest

from satalign.deadline import NEVER, Deadline, ExhaustedError
from satalign.encoding.linear import Program, Row
from satalign.processes.calls import run_in_child
from satalign.solvers.highs import minimise
from satalign.solvers.z3 import Z3Solver
from satalign.steps import finish

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


def market_split():
    """A small program that would keep either solver busy for hours."""
    rng, program = Random(0), Program()
    variables = [program.variable(f"x{i}", most=1) for i in range(60)]
    for _ in range(7):
        terms = {variable: rng.randrange(100) for variable in variables}
        program.require(Row(terms, "=", sum(terms.values()) // 2))
    return program


@pytest.fixture
def children(monkeypatch):
    """Afterwards, every process that the test forked must be gone."""
    started, fork = [], os.fork

    def recording_fork():
        started.append(fork())
        return started[-1]

    monkeypatch.setattr(os, "fork", recording_fork)
    yield
    for child in started:
        with pytest.raises(ChildProcessError):
            os.waitpid(child, os.WNOHANG)


def solve_with_z3(program, deadline):
    return finish(Z3Solver(program, deadline, 800).solve([]))


def solve_with_highs(program, deadline):
    return list(minimise(program, deadline))


@pytest.mark.parametrize("solve", [solve_with_highs, solve_with_z3])
@pytest.mark.usefixtures("children")
def test_ctrl_c_raises_keyboard_interrupt(solve):
    solve(Program(), NEVER)  # loads the solver
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(market_split(), Deadline(60))
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def test_z3_stops_at_the_deadline_and_when_its_effort_is_spent():
    with pytest.raises(ExhaustedError, match="time limit"):
        solve_with_z3(market_split(), Deadline(0.1))
    with pytest.raises(ExhaustedError, match="effort"):
        finish(Z3Solver(market_split(), NEVER, 800, effort=20_000).solve([]))


@pytest.mark.usefixtures("children")
def test_work_that_overruns_or_dies_is_a_limit():
    with pytest.raises(ExhaustedError, match="time limit"):
        run_in_child(lambda: time.sleep(60), Deadline(0.01))
    with pytest.raises(ExhaustedError, match="died"):
        run_in_child(lambda: os._exit(1), NEVER)


def test_errors_come_back_and_output_does_not(capfd):
    with pytest.raises(ZeroDivisionError):
        run_in_child(lambda: os.write(1, b"noise") / 0, NEVER)
    assert capfd.readouterr().out == ""
