"""Plain structural reasons why a final marking cannot be reached."""

from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.siphons import empty_siphon, empty_trap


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
