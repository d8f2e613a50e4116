"""Cases that are one step simpler. Each step lowers `size`, so shrinking ends."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from satalign.model import STANDARD, AcceptingSystem, Align, Costs, Marking, Net, Transition


def size(problem: Align) -> tuple[int, ...]:
    system, net = problem.system, problem.system.net
    arcs = sum(t.preset.total() + t.postset.total() for t in net.transitions)
    tokens = system.initial.total() + system.final.total()
    costs = sum(map(len, (problem.costs.log, problem.costs.model, problem.costs.sync)))
    visible = sum(not t.silent for t in net.transitions)
    return len(net.transitions), len(net.places), len(problem.trace), arcs + tokens, costs, visible


def simpler(problem: Align) -> Iterator[Align]:
    """The boldest steps come first. Many of these cases have no alignment."""
    system, trace, costs = problem.system, problem.trace, problem.costs
    candidates = [(system, trace, STANDARD)]
    for smaller in _systems(system):
        candidates.append((smaller, trace, costs))
    candidates += [(system, trace[:i] + trace[i + 1 :], costs) for i in range(len(trace))]
    # A move in step takes its event along.
    for t in system.net.transitions:
        for i in (i for i, activity in enumerate(trace) if activity == t.label):
            shorter = trace[:i] + trace[i + 1 :]
            candidates += [(smaller, shorter, costs) for smaller in _without(system, t)]
    tables = {"log": costs.log, "model": costs.model, "sync": costs.sync}
    for kind, table in tables.items():
        for key in table:
            rest = {other: cost for other, cost in table.items() if other != key}
            candidates.append((system, trace, Costs(**tables | {kind: rest})))
    for smaller, events, prices in candidates:
        # Empty arcs and markings would be corners of their own, and could hide the real fault.
        sides = (side for t in smaller.net.transitions for side in (t.preset, t.postset))
        case = Align(smaller, events, 0, _within(prices, smaller.net))
        if all([smaller.initial, smaller.final, *sides]) and size(case) < size(problem):
            yield case


def _within(costs: Costs, net: Net) -> Costs:
    silent = {t.id: t.silent for t in net.transitions}
    model = {id: cost for id, cost in costs.model.items() if id in silent}
    return Costs(costs.log, model, {i: c for i, c in costs.sync.items() if silent.get(i) is False})


def _build(steps: Iterable[Transition], initial: Marking, final: Marking) -> AcceptingSystem:
    steps = list(steps)
    places = [*initial, *(p for t in steps for p in (*t.preset, *t.postset)), *final]
    return AcceptingSystem(Net(steps, dict.fromkeys(places)), initial, final)


def _renamed(
    system: AcceptingSystem, new: Mapping[str, Marking], dropped: str = ""
) -> AcceptingSystem:
    """Put other tokens, or none, in the place of each token on some places."""

    def rename(marking: Marking) -> Marking:
        tokens = Counter[str]()
        for place, count in marking.items():
            tokens.update({p: n * count for p, n in new.get(place, {place: 1}).items()})
        return Marking(tokens)

    kept = (t for t in system.net.transitions if t.id != dropped)
    steps = (Transition(t.id, t.label, rename(t.preset), rename(t.postset)) for t in kept)
    return _build(steps, rename(system.initial), rename(system.final))


def _without(system: AcceptingSystem, t: Transition) -> Iterator[AcceptingSystem]:
    """Drop a transition; or have it fire at the start, not at the end, or always at once."""
    rest = [other for other in system.net.transitions if other != t]
    yield _build(rest, system.initial, system.final)
    if t.preset <= system.initial:
        yield _build(rest, system.initial - t.preset + t.postset, system.final)
    if t.postset <= system.final:
        yield _build(rest, system.initial, system.final - t.postset + t.preset)
    for one, other in ((t.preset, t.postset), (t.postset, t.preset)):
        if one.total() == 1:
            yield _renamed(system, dict.fromkeys(one, other), t.id)


def _systems(system: AcceptingSystem) -> Iterator[AcceptingSystem]:
    steps, initial, final = system.net.transitions, system.initial, system.final
    for t in steps:
        yield from _without(system, t)
    for place in system.net.places:
        yield _renamed(system, {place: Marking()})
    for start in initial:
        yield _build(steps, initial - Marking(start), final)
        yield from (_build(steps, initial - Marking(start), final - Marking(end)) for end in final)
    for t in steps:
        others = [Transition(t.id, None, t.preset, t.postset)]
        others += [Transition(t.id, t.label, t.preset - Marking(p), t.postset) for p in t.preset]
        others += [Transition(t.id, t.label, t.preset, t.postset - Marking(p)) for p in t.postset]
        for other in others:
            yield _build((other if each == t else each for each in steps), initial, final)
