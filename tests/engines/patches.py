"""Switch parts of the engines on or off, so that small cases reach the others."""

from contextlib import ExitStack
from unittest.mock import patch


def without_lower_bounds():
    stack = ExitStack()
    for name in (
        "engines.sat.deepening.Deepening._lower_bounds",
        "bounds.equations.TraceEquations.plain",
        "bounds.equations.TraceEquations.layered",
    ):
        stack.enter_context(patch(f"satalign.{name}", lambda *_: iter(())))
    return stack
