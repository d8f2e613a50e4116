"""An empty siphon stays empty, and a marked trap stays marked."""

from collections.abc import Sequence

from satalign.analysis.indexed import Arcs, IndexedSystem

_Side = list[Arcs]
Among = Sequence[int] | None  # the only transitions that fire


def empty_siphon(system: IndexedSystem, tokens: Sequence[int], among: Among = None) -> set[int]:
    """The largest set of empty places that no transition feeds without taking from it."""
    return _largest(tokens, system.preset, system.postset, system.consumers, among)


def empty_trap(system: IndexedSystem, tokens: Sequence[int], among: Among = None) -> set[int]:
    """The largest set of empty places that no transition takes from without feeding it."""
    return _largest(tokens, system.postset, system.preset, system.producers, among)


def _largest(
    tokens: Sequence[int], inputs: _Side, outputs: _Side, takers: list[list[int]], among: Among
) -> set[int]:
    places = {p for p, count in enumerate(tokens) if not count}
    inside = [sum(p in places for p, _ in arcs) for arcs in inputs]
    for t in () if among is None else set(range(len(inputs))).difference(among):
        inside[t] = -1  # it never comes free
    free = [t for t, count in enumerate(inside) if not count]
    for t in free:
        for p, _ in outputs[t]:
            if p in places:
                places.remove(p)
                for u in takers[p]:
                    inside[u] -= 1
                    if not inside[u]:
                        free.append(u)
    return places
