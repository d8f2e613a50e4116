"""Seeded small cases: nets of the paper's classes, with the corners that aligners get wrong."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import cycle, pairwise
from random import Random

from satalign.analysis.blocks import recover_blocks
from satalign.analysis.indexed import IndexedSystem
from satalign.experiments.fuzzing.oracle import reachable
from satalign.model import (
    STANDARD,
    TAU,
    AcceptingSystem,
    Align,
    Cost,
    Costs,
    Net,
    Trace,
    Transition,
    Tree,
    choice,
    loop,
    parallel,
    sequence,
    tree_to_system,
)

_LABELS = ("a", "b", "c", "d", None)
_COSTS: Sequence[Cost] = (0, 0, 1, 2, 3, 7, Fraction(1, 2), Fraction(5, 3))
_LONG_RUN = 10  # silent moves


def _tree(rng: Random, leaves: int) -> Tree:
    if leaves == 1:
        return TAU if (label := rng.choice(_LABELS)) is None else Tree(label=label)
    cut, operator = rng.randrange(1, leaves), rng.choice([sequence, choice, parallel, loop])
    return operator(_tree(rng, cut), _tree(rng, leaves - cut))  # type: ignore[operator,no-any-return]


def _shuffle(rng: Random) -> AcceptingSystem:
    words = (rng.choices("abc", k=rng.randint(1, 3)) for _ in range(rng.randint(2, 3)))
    return tree_to_system(parallel(*(sequence(*word) for word in words)))


def _state_machine(rng: Random, tokens: int = 1, silent: int = 0) -> AcceptingSystem:
    """A line with jumps, and beside some of it a run of `silent` moves."""
    line = [f"p{i}" for i in range(rng.randint(2, 5))]
    ends = [*pairwise(line), *(rng.choices(line, k=2) for _ in range(rng.randint(1, 4)))]
    steps = [(rng.choice(_LABELS), p, q) for p, q in ends]
    if silent:
        first, last = sorted(rng.sample(line, 2))
        steps += [
            (None, p, q) for p, q in pairwise([first, *(f"q{i}" for i in range(silent)), last])
        ]
    net = Net(Transition(f"t{i}", *step) for i, step in enumerate(steps))
    return AcceptingSystem(net, {line[0]: tokens}, {line[-1]: tokens})


def _net(rng: Random, *, acyclic: bool, heaviest: int) -> AcceptingSystem:
    places = [f"p{i}" for i in range(rng.randint(3, 6))]

    def arcs(among: list[str]) -> dict[str, int]:
        chosen = rng.sample(among, min(len(among), rng.choice([1, 1, 2])))
        return {place: rng.randint(1, heaviest) for place in chosen}

    while True:
        steps = []
        for i in range(rng.randint(3, 7)):
            cut = rng.randrange(1, len(places))
            before, after = (places[:cut], places[cut:]) if acyclic else (places, places)
            steps.append(Transition(f"t{i}", rng.choice(_LABELS), arcs(before), arcs(after)))
        net, initial = Net(steps, places), rng.choices(places[:2], k=rng.randint(1, 2 * heaviest))
        if (graph := reachable(AcceptingSystem(net, initial, ()))) and len(graph) > 3:
            return AcceptingSystem(net, initial, rng.choice(list(graph)[2:]))


KINDS: dict[str, Callable[[Random], AcceptingSystem]] = {
    "tree": lambda rng: tree_to_system(_tree(rng, rng.randint(1, 6))),
    "shuffle": _shuffle,
    "s-system": _state_machine,
    "silent-run": lambda rng: _state_machine(rng, silent=rng.randint(_LONG_RUN, 60)),
    "tokens": lambda rng: _state_machine(rng, tokens=rng.randint(2, 3)),
    "acyclic": lambda rng: _net(rng, acyclic=True, heaviest=1),
    "cyclic": lambda rng: _net(rng, acyclic=False, heaviest=1),
    "weights": lambda rng: _net(rng, acyclic=rng.random() < 0.5, heaviest=3),
}


def cases(kinds: Sequence[str], seed: int, *, standard_costs: bool) -> Iterator[tuple[str, Align]]:
    """One of each kind in turn, without end."""
    for number, kind in enumerate(cycle(kinds)):
        rng = Random(f"{seed} {number} {kind}")
        system = KINDS[kind](rng)
        costs = STANDARD if standard_costs or rng.random() < 0.6 else _costs(system.net, rng)
        yield kind, Align(system, _trace(system, rng), 0, costs)


def _trace(system: AcceptingSystem, rng: Random) -> Trace:
    """Empty, random, or the beginning of a run with some events changed."""
    letters, graph = [*sorted(system.net.labels) * 3, "z"], reachable(system) or {}
    if (style := rng.random()) < 0.5:
        return () if style < 0.07 else tuple(rng.choices(letters, k=rng.randint(1, 6)))
    marking, trace = system.initial, []
    for _ in range(12):
        if graph.get(marking):
            _, label, marking = rng.choice(graph[marking])
            trace += [] if label is None else [label]
    for _ in range(rng.randint(0, 2)):
        position = rng.randint(0, len(trace))
        trace[position : position + rng.randint(0, 1)] = rng.choices(letters, k=rng.randint(0, 1))
    return tuple(trace[:8])


def _costs(net: Net, rng: Random) -> Costs:
    """Half of the time one cost for each kind of move, which more aligners take."""
    visible = [t.id for t in net.transitions if not t.silent]
    activities = sorted({*net.labels, "z"})
    if rng.random() < 0.5:
        log, model = rng.sample([1, 2, 3, 5], 2)
        return Costs(dict.fromkeys(activities, log), dict.fromkeys(visible, model))
    return Costs(
        {activity: rng.choice(_COSTS) for activity in activities},
        {t.id: rng.choice(_COSTS) for t in net.transitions},
        {id: rng.choice(_COSTS) for id in visible if rng.random() < 0.3},
    )


def corners(problem: Align) -> set[str]:
    """What a case has that an aligner may be unprepared for."""
    system = IndexedSystem(problem.system)
    markings = reachable(problem.system) or {}
    found = {
        "duplicate labels": any(len(carriers) > 1 for carriers in system.labelled.values()),
        "long silent runs": system.labels.count(None) >= 2 * _LONG_RUN,
        "several tokens": any(n > 1 for marking in markings for _, n in marking.items()),
        "arc weights": any(w > 1 for arcs in (*system.preset, *system.postset) for _, w in arcs),
        "loops": system.topological_order is None,
        "concurrency": any(len(arcs) != 1 for arcs in (*system.preset, *system.postset)),
        "no process tree": recover_blocks(system) is None,
        "empty traces": not problem.trace,
        "other costs": problem.costs != STANDARD,
    }
    return {name for name, holds in found.items() if holds}
