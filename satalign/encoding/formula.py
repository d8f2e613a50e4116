"""Choose the clausal encoding that suits a model."""

from satalign.analysis.facts import Facts
from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.rounds import complete_rounds, is_safe_and_acyclic, place_bounds
from satalign.analysis.schedule import block_schedule, round_order
from satalign.deadline import Deadline, ExhaustedError
from satalign.encoding.bounded import Formula
from satalign.encoding.cnf import Cnf
from satalign.encoding.order import OrderFormula
from satalign.encoding.rounds import RoundsFormula, Templates
from satalign.encoding.runs import Runs
from satalign.errors import LimitError
from satalign.limits import FORMULA_SIZE
from satalign.model import Trace


def order_formula(facts: Facts, trace: Trace, cnf: Cnf, *, tight: bool = False) -> Formula | None:
    """The order encoding, if the system is known to be safe and acyclic."""
    if not is_safe_and_acyclic(facts, cnf.deadline):
        return None
    return OrderFormula(facts, facts.once(_runs, cnf.deadline), trace, cnf, tight=tight)


def block_formula(facts: Facts, trace: Trace, cnf: Cnf) -> Formula | None:
    """The rounds encoding with a complete schedule, if the net is block-structured."""
    if facts.blocks is None:
        return None
    proof = "three passes per loop are complete for a block-structured net"
    return RoundsFormula(facts.once(_block_templates, cnf.deadline), trace, cnf, proof)


def growing_formula(facts: Facts, trace: Trace, cnf: Cnf, bound: int) -> RoundsFormula:
    """The rounds encoding for any net. Places without a proved bound get room by `bound`."""
    templates = facts.once(_bounded_templates, cnf.deadline)
    if templates is None:
        room = _guess_room(facts.system, trace, bound)
        templates = Templates(facts, room, round_order(facts.system), repeated=True)
    formula = RoundsFormula(templates, trace, cnf)
    formula.deepen(bound)
    return formula


def enough_rounds(facts: Facts, deadline: Deadline) -> tuple[int, str] | None:
    """A complete bound for `growing_formula`, which also needs room for every token."""
    return complete_rounds(facts, deadline) if place_bounds(facts, deadline) is not None else None


def bounded_formula(
    facts: Facts, trace: Trace, deadline: Deadline, bound: int | None = None
) -> Formula | None:
    """One self-contained formula, without assumptions: for `bound` rounds, or a complete one.

    `None` if no bound is given and no complete one is known. Raises `LimitError` if too large.
    """
    cnf = Cnf(FORMULA_SIZE.maximum, deadline)
    try:
        if bound is None:
            complete = order_formula(facts, trace, cnf) or block_formula(facts, trace, cnf)
            if complete is not None:
                return complete
        enough = enough_rounds(facts, deadline)
        if bound is None:
            if enough is None:
                return None
            bound = enough[0]
        formula = growing_formula(facts, trace, cnf, bound)
    except ExhaustedError:
        deadline.check()
        raise LimitError(
            f"the formula is past the limit of {cnf.room:,} clauses "
            f"(give a smaller bound, or set {FORMULA_SIZE.variable} to raise it)"
        ) from None
    if enough is not None and bound >= enough[0]:
        formula.proof = enough[1]
    cnf.add(formula.assumptions.pop())
    return formula


def _runs(facts: Facts, deadline: Deadline) -> Runs:
    return Runs(facts)


def _block_templates(facts: Facts, deadline: Deadline) -> Templates:
    assert facts.blocks is not None
    safe = [1] * len(facts.system.places)
    return Templates(facts, safe, block_schedule(facts.blocks), repeated=False)


def _bounded_templates(facts: Facts, deadline: Deadline) -> Templates | None:
    bounds = place_bounds(facts, deadline)
    if bounds is None:
        return None
    return Templates(facts, bounds, round_order(facts.system), repeated=True)


def _guess_room(system: IndexedSystem, trace: Trace, bound: int) -> list[int]:
    """Room for what one gap can add to each place, and for some of what the events add."""
    room = []
    for p in system.places:
        feeders = {system.labels[t] for t in system.producers[p]}
        firings = bound + 1 + min(sum(a in feeders for a in trace), 8 * bound)
        heaviest = max((dict(system.postset[t])[p] for t in system.producers[p]), default=0)
        room.append(max(system.initial[p], system.final[p]) + heaviest * firings)
    return room
