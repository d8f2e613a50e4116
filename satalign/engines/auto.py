"""Choose an engine."""

from satalign.deadline import Deadline
from satalign.engines.interface import Engine, Outcome
from satalign.engines.registry import create
from satalign.model import Trace


class AutoEngine(Engine):
    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        outcome = create("search", self.facts, self.settings).solve(trace, deadline, threshold)
        return outcome._replace(choice=("search", "it applies to every system"))
