"""Why a final marking cannot be reached, in words that name places and transitions."""

from collections.abc import Sequence

from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.siphons import empty_siphon, empty_trap
from satalign.analysis.statespace import StateSpace

_NAMED = 4
_LOOKED_AT = 200_000  # markings times places


def explain_unreachable(system: IndexedSystem) -> str | None:
    """A proof in words that the final marking is unreachable, if one of these simple ones holds."""
    names = system.system.net.places
    empty, stuck = empty_siphon(system, system.initial), empty_trap(system, system.final)
    fired = [t for t in system.transitions if not any(p in empty for p, _ in system.preset[t])]
    changes: list[list[int]] = [[] for _ in system.places]
    for t in fired:
        for p, change in system.effect[t].items():
            changes[p].append(change)
    for p in system.places:
        start, end = system.initial[p], system.final[p]
        if end and p in empty:
            return f"place {names[p]!r} never gets a token{_blocked(system, p, empty)}"
        if start != end and not any(change * (end - start) > 0 for change in changes[p]):
            verb = "adds a token to" if end > start else "removes a token from"
            return f"nothing that can fire {verb} place {names[p]!r} (from {start} to {end})"
    for p in system.places:
        if system.initial[p] and p in stuck:
            return f"every way on from place {names[p]!r} leaves a token outside the final marking"
    return None


def _blocked(system: IndexedSystem, place: int, empty: set[int]) -> str:
    if not system.producers[place]:
        return ", as no arc leads to it"
    net, t = system.system.net, system.producers[place][0]
    lacking = next(p for p, _ in system.preset[t] if p in empty)
    return f"; transition {net.transitions[t].id!r} waits for ever for {net.places[lacking]!r}"


def describe_runs(system: IndexedSystem) -> str:
    """Where the runs fall short, as far as a brief exploration shows."""
    net, states = system.system.net, StateSpace(system)
    complete = states.explore(min(5000, _LOOKED_AT // (1 + len(system.places))))
    dead = sorted(set(system.transitions).difference(states.fired))
    if complete and dead:
        return f"{listed('transition', [net.transitions[t].id for t in dead])} can never fire"

    def distance(tokens: tuple[int, ...]) -> int:
        return sum(abs(held - wanted) for held, wanted in zip(tokens, system.final, strict=True))

    # Of markings that are as near, the last is furthest on.
    nearest = min(map(states.tokens, reversed(range(len(states)))), key=distance)
    surplus = [net.places[p] for p in system.places if nearest[p] > system.final[p]]
    lacking = [net.places[p] for p in system.places if nearest[p] < system.final[p]]
    faults = [
        f"too {amount} tokens on {listed('place', places)}"
        for amount, places in (("many", surplus), ("few", lacking))
        if places
    ]
    among = "reachable marking" if complete else f"of the first {len(states):,} markings"
    return f"the nearest {among} has {' and '.join(faults)}"


def listed(noun: str, names: Sequence[str]) -> str:
    """
    >>> listed("place", "p"), listed("place", "abcdef")
    ("place 'p'", "places 'a', 'b', 'c', 'd' and 2 more")
    """
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return f"{noun}{'s' * (len(names) != 1)} {', '.join(map(repr, names[:_NAMED]))}{more}"
