"""Keep a matching of events and transitions in the order of the net.

A *ladder* has a literal, or *rung*, for each of some events: "matched to this event or a later
one". Each transition has one of its own. To compare it with its predecessors' takes few steps of
reasoning, but is quadratic in long sequences. There a second ladder, "this or a predecessor",
hands the news on, with a rung only where that could ever conflict. Sets of events are bit masks.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise, repeat
from typing import NamedTuple

from satalign.encoding.cnf import FALSE, TRUE, Cnf
from satalign.encoding.runs import Runs


class Ladder(NamedTuple):
    """`rungs` has one more entry than `positions`: `FALSE`, for "later than the last"."""

    positions: Sequence[int]
    rungs: Sequence[int]


EMPTY = Ladder((), (FALSE,))


def own_ladder(cnf: Cnf, positions: Sequence[int], *, sure: bool) -> tuple[Ladder, list[int]]:
    """A transition's ladder, and "is matched to this event" for each of its positions."""
    if not positions:
        return EMPTY, []
    cnf.checkpoint()
    rungs = [TRUE if sure else cnf.new(), *cnf.block(len(positions) - 1)]
    matches = [*cnf.block(len(positions) - 1), rungs[-1]]
    cnf.exactly_one_each(
        [(-here, x, later) for x, (here, later) in zip(matches, pairwise(rungs), strict=False)]
    )
    return Ladder(positions, [*rungs, FALSE]), matches


def order_directly(cnf: Cnf, ancestors: list[list[int]], own: list[Ladder]) -> None:
    """Keep each transition after all that come before it in every run with both."""
    for ladder, earlier in zip(own, ancestors, strict=True):
        if ladder.positions and earlier:
            cnf.checkpoint()
            for u in earlier:
                _follow(cnf, own[u], ladder)


def order_in_relay(cnf: Cnf, runs: Runs, own: list[Ladder], pinned: list[bool]) -> None:
    """Keep each transition after its predecessors. A `pinned` one is matched if it fires."""
    masks = [] if all(pinned) else _rung_masks(runs, own, pinned)
    handed = own.copy()
    for t in runs.order:
        if own[t].positions:
            cnf.checkpoint()
            for u, _ in runs.before[t]:
                _follow(cnf, handed[u], own[t])
        if not pinned[t]:
            sources = [(own[t], TRUE), *((handed[u], takes) for u, takes in runs.before[t])]
            handed[t] = _join(cnf, masks[t], sources)


def _follow(cnf: Cnf, first: Ladder, then: Ladder) -> None:
    """If `then` is matched at all, then to a later event than `first`."""
    _imply(cnf, first, then.positions, then.rungs[1:], holds=then.rungs[0])


def _imply(
    cnf: Cnf, source: Ladder, positions: Sequence[int], rungs: Sequence[int], *, holds: int
) -> None:
    """If `holds`, each rung is true once the source is at that rung's position or later."""
    theirs, otherwise = source.rungs, -holds
    # Of the rungs that follow from the same one of the source, the highest says most.
    highest = dict(zip(map(bisect_left, repeat(source.positions), positions), rungs, strict=True))
    highest.pop(len(source.positions), None)
    cnf.clauses += [(-theirs[k], otherwise, rung) for k, rung in highest.items()]


def _rung_masks(runs: Runs, own: list[Ladder], pinned: list[bool]) -> list[int]:
    """For each transition, the events at which the ladder that it hands on needs a rung."""
    events = [sum(1 << i for i in ladder.positions) for ladder in own]
    below = [0] * len(own)  # the events to which a successor may be matched
    for t in reversed(runs.order):
        asked = events[t] if pinned[t] else events[t] | below[t]
        for u, _ in runs.before[t]:
            below[u] |= asked
    above = events.copy()  # those to which the transition or a predecessor may be matched
    everything = (1 << max(events, default=0).bit_length()) - 1
    masks = [0] * len(own)
    for t in runs.order:
        if not pinned[t]:
            for u, _ in runs.before[t]:
                above[t] |= above[u]
            # Each question "matched to j or later?" goes to the first candidate from j on.
            asked, others = below[t], everything & ~above[t]
            masks[t] = (others + (asked & others) | asked) & above[t]
    return masks


def _join(cnf: Cnf, mask: int, sources: list[tuple[Ladder, int]]) -> Ladder:
    """A ladder that is as high as each source whose condition holds."""
    if not mask:
        return EMPTY
    cnf.checkpoint()
    positions = [position for position, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]
    rungs = cnf.block(len(positions))
    cnf.clauses += [(-higher, lower) for lower, higher in pairwise(rungs)]
    for source, holds in sources:
        _imply(cnf, source, positions, rungs, holds=holds)
    return Ladder(positions, [*rungs, FALSE])
