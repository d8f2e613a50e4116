"""Lower bounds that hold for alignments of every length, for when no complete bound is at hand."""

from collections.abc import Iterator

from satalign.analysis.facts import Facts
from satalign.analysis.unreachable import explain_unreachable
from satalign.deadline import Deadline
from satalign.engines.interface import EVENTS, Settings
from satalign.engines.search import SearchEngine
from satalign.imports import load
from satalign.model import Trace

_SEARCHED = (2_000, 20_000, 200_000)  # states
_LAYERED = 15_000  # variables, beyond which the linear program can take minutes


class LowerBounds:
    """A ladder of ever dearer arguments. `price` is the best bound so far, `proof` its name."""

    def __init__(self, facts: Facts, settings: Settings, trace: Trace, deadline: Deadline) -> None:
        self.price, self.proof = sum(map(facts.least_price, trace)), EVENTS
        self._rungs = _ladder(facts, settings, trace, deadline)

    def offer(self, price: int, proof: str) -> None:
        """Take a bound from elsewhere, if it is better."""
        if price > self.price:
            self.price, self.proof = price, proof

    def climb(self) -> bool:
        """Try the next argument; `False` if none is left. May prove the net unable to finish."""
        rung = next(self._rungs, None)
        if rung is not None:
            self.offer(*rung)
        return rung is not None


def _ladder(
    facts: Facts, settings: Settings, trace: Trace, deadline: Deadline
) -> Iterator[tuple[int, str]]:
    if cause := explain_unreachable(facts.system):
        raise facts.unreachable(cause)
    relaxation = load("satalign.engines.relaxation")
    yield (
        relaxation.marking_equation_bound(facts, trace, deadline),
        "lower bound from the marking equation",
    )
    if len(trace) * len(facts.system.transitions) <= _LAYERED:
        bound = relaxation.layered_bound(facts, trace, deadline)
        yield bound, "lower bound from one marking equation per gap"
    for states in _SEARCHED:
        outcome = SearchEngine(facts, settings).explore(trace, deadline, None, states)
        yield outcome.lower_bound, "lower bound from all cheaper states of the synchronous product"
        if outcome.limit is None:
            return
