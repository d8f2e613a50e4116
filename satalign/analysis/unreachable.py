"""Plain structural reasons why a final marking cannot be reached."""

from satalign.analysis.indexed import IndexedSystem


def markable(system: IndexedSystem, *, backwards: bool = False) -> tuple[set[int], set[int]]:
    """The places that may ever be marked and the transitions that may ever fire.

    Both sets may be too large, never too small. `backwards` runs the net in reverse from the
    final marking, and so finds what may occur on the way to it.
    """
    start, inputs, outputs, waiting_for = (
        (system.final, system.postset, system.preset, system.producers)
        if backwards
        else (system.initial, system.preset, system.postset, system.consumers)
    )
    missing = [len(arcs) for arcs in inputs]
    fired = {t for t in system.transitions if not missing[t]}
    todo = [p for p in system.places if start[p]] + [p for t in fired for p, _ in outputs[t]]
    marked: set[int] = set()
    while todo:
        place = todo.pop()
        if place not in marked:
            marked.add(place)
            for t in waiting_for[place]:
                missing[t] -= 1
                if not missing[t]:
                    fired.add(t)
                    todo += (p for p, _ in outputs[t])
    return marked, fired


def explain_unreachable(system: IndexedSystem) -> str | None:
    """A proof in words that the final marking is unreachable, if one of these simple ones holds."""
    names = system.system.net.places
    marked, fired = markable(system)
    emptied, _ = markable(system, backwards=True)
    changes: list[list[int]] = [[] for _ in system.places]
    for t in fired:
        for p, change in system.effect[t].items():
            changes[p].append(change)
    for p in system.places:
        start, end = system.initial[p], system.final[p]
        if end and p not in marked:
            return f"place {names[p]!r} never gets a token{_blocked(system, p, marked)}"
        if start != end and not any(change * (end - start) > 0 for change in changes[p]):
            verb = "adds a token to" if end > start else "removes a token from"
            return f"nothing that can fire {verb} place {names[p]!r} (from {start} to {end})"
    for p in system.places:
        if system.initial[p] and p not in emptied:
            return f"every way on from place {names[p]!r} leaves a token outside the final marking"
    return None


def _blocked(system: IndexedSystem, place: int, marked: set[int]) -> str:
    if not system.producers[place]:
        return ", as no arc leads to it"
    net, t = system.system.net, system.producers[place][0]
    empty = next(p for p, _ in system.preset[t] if p not in marked)
    return f"; transition {net.transitions[t].id!r} waits for ever for {net.places[empty]!r}"
