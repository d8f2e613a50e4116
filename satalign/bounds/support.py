"""Which transitions can occur in a complete firing sequence, if the final marking is reachable.

Three arguments strike transitions out in turn, as in reachability for continuous Petri nets
(Fraca and Haddad, 2013): an empty siphon, a trap that the final marking leaves empty, and a
weighting of the places that no transition lowers.
"""

import numpy as np

from satalign.analysis.facts import Facts
from satalign.analysis.siphons import empty_siphon, empty_trap
from satalign.analysis.unreachable import explain_unreachable, listed
from satalign.bounds.potential import fractions
from satalign.solvers.simplex import Columns, Simplex
from satalign.steps import Steps

_ROUNDS = 5


def usable_transitions(facts: Facts) -> Steps[list[int]]:
    """All but some that no complete firing sequence has. May raise `UnreachableError`."""
    system = facts.system
    if cause := explain_unreachable(system):
        raise facts.unreachable(cause)
    usable = list(system.transitions)
    for number in range(_ROUNDS):
        empty = empty_siphon(system, system.initial, usable)
        stuck = empty_trap(system, system.final, usable)
        kept = [
            t
            for t in usable
            if not any(p in empty for p, _ in system.preset[t])
            and not any(p in stuck for p, _ in system.postset[t])
        ]
        if number and len(kept) == len(usable):
            break
        usable = yield from _balanced(facts, kept)
    return usable


def _balanced(facts: Facts, usable: list[int]) -> Steps[list[int]]:
    """Keep those that occur in some solution of the marking equation."""
    system = facts.system
    reset = {p: system.initial[p] - system.final[p] for p in system.places}
    effects = [*(system.effect[t] for t in usable), {p: n for p, n in reset.items() if n}]
    # Each count is split in two, and the part up to 1 is rewarded.
    columns = Columns()
    for effect in effects:
        for price in (-1, 0):
            columns.add(price, [(p, -change) for p, change in effect.items()])
    simplex = Simplex(columns, len(system.places), [1, np.inf] * len(effects))
    proposed = yield from simplex.solve(np.zeros(len(system.places)))
    for whole, _ in () if proposed is None else fractions(proposed):
        weights = whole.tolist()
        gains = [sum(weights[p] * change for p, change in e.items()) for e in effects]
        if min(gains) >= 0:
            if gains.pop():
                raise facts.unreachable(_no_solution(facts, usable, weights))
            return [t for t, gain in zip(usable, gains, strict=True) if not gain]
    return usable


def _no_solution(facts: Facts, usable: list[int], weights: list[int]) -> str:
    system, net = facts.system, facts.system.system.net
    heaviest = sorted((p for p in system.places if weights[p]), key=lambda p: -abs(weights[p]))
    cause = (
        "the marking equation has no solution, as the tokens on "
        f"{listed('place', [net.places[p] for p in heaviest])} cannot be balanced"
    )
    # Only a split or a join changes the number of tokens.
    changing = [
        net.transitions[t].id
        for t in usable
        if sum(system.effect[t].values()) and any(weights[p] for p in system.effect[t])
    ]
    return f"{cause} by {listed('transition', changing)}" if changing else cause
