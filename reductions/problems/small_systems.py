"""Enumerate, draw and shrink small accepting systems."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from random import Random

from reductions.problems.sequences import replaced, without_one
from satalign.model import AcceptingSystem, Marking, Net, Trace, Transition, tree_to_system
from satalign.model.tree import Operator, Tree

PAPER_OPERATORS = (Operator.SEQUENCE, Operator.CHOICE, Operator.PARALLEL, Operator.LOOP)

_LABELS = ("a", "a", "b", "b", None)


def _subsets(places: str) -> list[tuple[str, ...]]:
    return [subset for n in range(len(places) + 1) for subset in combinations(places, n)]


def tiny_systems(classes: Sequence[str]) -> Iterator[AcceptingSystem]:
    """Those with two places, at most one transition and set markings, up to symmetry; then those
    with two transitions that move one token forward along three places.

    For workflow nets: at most one inner place, and at most two transitions.
    """
    if "workflow_net" in classes:
        shapes = list(product(_subsets("ip")[1:], _subsets("ipo")[1:]))
        for chosen in (*combinations(shapes, 1), *combinations(shapes, 2)):
            steps = [Transition(f"t{i}", "a", *arcs) for i, arcs in enumerate(chosen, 1)]
            if {"i", "o"} <= set((net := Net(steps)).places):
                yield AcceptingSystem(net, "i", "o")
        return
    single = [[Transition("t1", "a", *arcs)] for arcs in product(_subsets("pq"), repeat=2)]
    for steps, initial, final in product([[], *single], ["", "p", "pq"], _subsets("pq")):
        yield AcceptingSystem(Net(steps, "pq"), list(initial), final)
    for first, second in product(combinations("pqr", 2), repeat=2):
        steps = [Transition("t1", "a", *first), Transition("t2", "b", *second)]
        yield from (AcceptingSystem(Net(steps, "pqr"), "p", end) for end in ("r", ["q", "r"]))


def random_system(rng: Random, classes: Sequence[str]) -> tuple[AcceptingSystem, Trace]:
    """A system that is likely to be in the classes, and the labels of one of its runs.

    Some have arc weights, empty markings, transitions without input, or no bound.
    """
    if "workflow_net" in classes:
        system = _random_workflow_net(rng)
        return system, _walk(system.net, system.initial, 12, rng)[1]
    places = list("pqrst"[: rng.randint(2, 5)])
    wild = "safe" not in classes and rng.random() < 0.4

    def some(pool: list[str], count: int) -> list[str]:
        if wild:
            return rng.choices(pool, k=rng.choice([count, count, count, 0, 1, 2, 3]))
        return rng.sample(pool, min(count, len(pool)))

    steps = []
    for number in range(1, rng.randint(1, 5) + 1):
        cut, width = rng.randrange(1, len(places)), rng.choice([1, 1, 2])
        early, late = (places[:cut], places[cut:]) if "acyclic" in classes else (places, places)
        arcs = some(early, width), some(late, rng.choice([width, width, width, 1, 2]))
        steps.append(Transition(f"t{number}", rng.choice(_LABELS), *arcs))
    net = Net(steps, places)
    initial = Marking(some(places[:3], rng.randint(1, 2))) + Marking(rng.choice(["p", ()]))
    final, trace = _walk(net, initial, rng.randint(0, 5), rng)
    if rng.random() < 0.3:
        final = Marking(some(places, rng.randint(1, 2)))
    return AcceptingSystem(net, initial, final), trace


def crowded(system: AcceptingSystem, many: int, *, idle: bool) -> AcceptingSystem:
    """The same runs with so many tokens: on a new place, or in the place of each token."""
    net = system.net
    if idle:
        heap = Marking({"heap": many})
        bigger = Net(net.transitions, (*net.places, "heap"))
        return AcceptingSystem(bigger, system.initial + heap, system.final + heap)

    def scaled(marking: Marking) -> dict[str, int]:
        return {place: many * count for place, count in marking.items()}

    steps = (
        Transition(t.id, t.label, scaled(t.preset), scaled(t.postset)) for t in net.transitions
    )
    return AcceptingSystem(Net(steps, net.places), scaled(system.initial), scaled(system.final))


def random_tree(rng: Random, leaves: int) -> Tree:
    if leaves == 1:
        return Tree(label=rng.choice(_LABELS))
    operator = rng.choice(PAPER_OPERATORS)
    cuts = rng.sample(range(1, leaves), 1 if operator is Operator.LOOP else min(leaves - 1, 2))
    stops = [0, *sorted(cuts[: rng.randint(1, 2)]), leaves]
    sizes = [end - start for start, end in pairwise(stops)]
    return Tree(operator, tuple(random_tree(rng, size) for size in sizes))


def _random_workflow_net(rng: Random) -> AcceptingSystem:
    """The net of a tree, often with one more arc, which tends to make it unsound."""
    system = tree_to_system(random_tree(rng, rng.randint(1, 4)))
    steps, places = system.net.transitions, system.net.places
    if rng.random() < 0.5:
        i, place = rng.randrange(len(steps)), rng.choice(places)
        arcs = [{*steps[i].preset}, {*steps[i].postset}]
        rng.choice(arcs).add(place)
        steps = replaced(steps, i, Transition(steps[i].id, steps[i].label, *map(sorted, arcs)))
    return AcceptingSystem(Net(steps, places), system.initial, system.final)


def _walk(net: Net, marking: Marking, steps: int, rng: Random) -> tuple[Marking, Trace]:
    labels = []
    for _ in range(steps):
        if enabled := net.enabled(marking):
            transition = rng.choice(enabled)
            marking = net.fire(marking, transition.id)
            labels.append(transition.label)
    return marking, tuple(label for label in labels if label is not None)


def shrink_system(system: AcceptingSystem) -> Iterator[AcceptingSystem]:
    """Leave out a transition, a place, an arc or a token, or merge two places."""
    steps, places = system.net.transitions, system.net.places
    initial, final = system.initial, system.final
    for rest in without_one(steps):
        yield AcceptingSystem(Net(rest, places), initial, final)
    for place in places:
        yield _replace_place(system, place, None)
    for kept, place in combinations(places, 2):
        yield (merged := _replace_place(system, place, kept))
        if idle := [t for t in merged.net.transitions if t.preset == t.postset]:
            moving = [t for t in merged.net.transitions if t not in idle]
            yield AcceptingSystem(Net(moving, merged.net.places), merged.initial, merged.final)
    for i, t in enumerate(steps):
        for arcs in _one_token_less(t.preset, t.postset):
            net = Net(replaced(steps, i, Transition(t.id, t.label, *arcs)), places)
            yield AcceptingSystem(net, initial, final)
    for markings in _one_token_less(initial, final):
        yield AcceptingSystem(system.net, *markings)


def _one_token_less(first: Marking, second: Marking) -> Iterator[tuple[Marking, Marking]]:
    yield from ((first - Marking(place), second) for place in first)
    yield from ((first, second - Marking(place)) for place in second)
    yield from ((first - Marking(p), second - Marking(q)) for p in first for q in second)


def _replace_place(system: AcceptingSystem, old: str, new: str | None) -> AcceptingSystem:
    def moved(marking: Marking) -> Marking:
        tokens = Counter(dict(marking))
        count = tokens.pop(old, 0)
        if new is not None:
            tokens[new] += count
        return Marking(tokens)

    steps = [
        Transition(t.id, t.label, moved(t.preset), moved(t.postset)) for t in system.net.transitions
    ]
    net = Net(steps, [place for place in system.net.places if place != old])
    return AcceptingSystem(net, moved(system.initial), moved(system.final))
