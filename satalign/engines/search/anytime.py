"""Good alignments without a proof, so that a search has something to show at a limit."""

from collections import Counter

from satalign.engines.interface import Progress
from satalign.engines.search.product import Kernel, Product
from satalign.model import Move
from satalign.steps import Steps

_REPORTS = 16  # alignments that one pass along the trace spells out


def beam(kernel: Kernel, progress: Progress, width: int, memory: int) -> Steps[None]:
    """Expand only `width` states per event."""
    product = Product(kernel, progress.trace, width=width)
    product.take(progress)
    product.ceiling = progress.wanted
    yield from product.steps(8 * width * (len(progress.trace) + 50), memory)
    if product.found:
        progress.find(tuple(product.moves()), product.price)


def receding_horizon(kernel: Kernel, progress: Progress, window: int, memory: int) -> Steps[None]:
    """Align a window of events as if the trace ended there, keep the first half, and go on.

    A beam may strand tokens. Here every marking that is kept is known to be able to finish.
    """
    facts, trace, equations = progress.facts, progress.trace, progress.equations
    yield from equations.plain()
    marking, kept, paid = Counter(equations.model.initial), list[Move](), 0
    stride, reported = window // 2, -len(trace)
    for position in range(0, max(1, len(trace) - stride), stride):
        events, rest = trace[position : position + window], position + window
        product = Product(kernel, events, +marking)
        product.guide((yield from equations.elsewhere(events, +marking)), equations.model.usable)
        yield from product.steps(1000 * window**2, memory)
        if product.found and (rest >= len(trace) or position >= reported + len(trace) // _REPORTS):
            price, reported = (
                paid + product.price + sum(map(facts.prices.log, trace[rest:])),
                position,
            )
            progress.find((*kept, *product.moves(), *(Move(a, None) for a in trace[rest:])), price)
        plan = (
            product.path()
            if product.found
            else [(Move(a, None), -1, facts.prices.log(a)) for a in events]
        )
        left = stride
        for move, t, price in plan:
            if not left:
                break
            kept.append(move)
            marking.update(facts.system.effect[t] if t >= 0 else ())
            paid, left = paid + price, left - (move.activity is not None)
