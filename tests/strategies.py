"""Random models, traces and costs for the property tests."""

from fractions import Fraction
from itertools import chain, count, pairwise
from random import Random

import networkx as nx
from hypothesis import strategies as st

from satalign.model import (
    STANDARD,
    TAU,
    AcceptingSystem,
    Costs,
    Net,
    Transition,
    Tree,
    choice,
    loop,
    parallel,
    sequence,
    tree_to_system,
)
from tests.oracle import reachability_graph

ALPHABET = "abc"
PRICES = st.sampled_from([0, 0, 1, 1, 2, 5, Fraction(1, 2), Fraction(7, 3)])
# Hypothesis's own draws favour tiny values, and tiny models hide most faults.
RANDOM = st.integers(0, 2**32).map(Random)


def random_tree(rng, leaves, label, operators=(sequence, choice, parallel, loop, loop)):
    if leaves == 1:
        return TAU if rng.random() < 0.2 else Tree(label=label())
    operator = rng.choice(operators)
    arity = 2 if operator is loop else rng.randint(2, min(3, leaves))
    cuts = [0, *sorted(rng.sample(range(1, leaves), arity - 1)), leaves]
    return operator(*(random_tree(rng, b - a, label, operators) for a, b in pairwise(cuts)))


@st.composite
def trees(draw, max_leaves=8, operators=(sequence, choice, parallel, loop, loop), unique=False):
    """Loop-heavy trees; with repeated labels unless `unique`."""
    rng, numbers = draw(RANDOM), count()
    label = (lambda: f"a{next(numbers)}") if unique else (lambda: rng.choice(ALPHABET))
    return random_tree(rng, rng.randint(1, max_leaves), label, operators)


def tree_systems(**shape):
    return trees(**shape).map(tree_to_system)


def without_silent_steps(system):
    """Fuse places across silent transitions, as discovery tools do to their nets."""
    transitions, initial = list(system.net.transitions), system.initial
    for id in [t.id for t in transitions if t.silent]:
        net = Net(transitions)
        step = net.transition(id)
        (place, *others) = step.preset
        givers = net.producers(place)
        if others or place in initial or net.consumers(place) != (step,) or step in givers:
            continue
        transitions = [
            Transition(t.id, t.label, t.preset, t.postset - step.preset + step.postset)
            if t in givers
            else t
            for t in transitions
            if t != step
        ]
    return AcceptingSystem(Net(transitions), initial, system.final)


def random_net(rng, acyclic=False):
    places = [f"p{i}" for i in range(rng.randint(2, 6))]

    def arcs(among, sizes):
        chosen = rng.sample(among, min(len(among), rng.choice(sizes)))
        return {place: rng.choice([1, 1, 1, 1, 2]) for place in chosen}

    transitions = []
    for i in range(rng.randint(2, 7)):
        cut = rng.randrange(1, len(places))
        before, after = (places[:cut], places[cut:]) if acyclic else (places, places)
        label = rng.choice([*ALPHABET, None])
        transitions.append(
            Transition(f"t{i}", label, arcs(before, [1, 1, 2]), arcs(after, [0, 1, 1, 1, 2]))
        )
    return Net(transitions, places), rng.choices(places[:2], k=rng.randint(1, 4))


@st.composite
def bounded_systems(draw, acyclic=False, max_markings=60):
    """Small, easy-sound, unstructured systems that are often unsafe, cyclic and unsound."""
    rng = draw(RANDOM)
    while True:
        net, initial = random_net(rng, acyclic)
        graph = reachability_graph(AcceptingSystem(net, initial, ()), max_markings)
        if graph is not None and len(graph) > 2:
            return AcceptingSystem(net, initial, dict(sorted(rng.choice(list(graph)))))


@st.composite
def costs_for(draw, system):
    """The standard costs, or random ones in which any move may be free or dear."""
    if draw(st.booleans()):
        return STANDARD
    transitions = system.net.transitions
    return Costs(
        log={a: draw(PRICES) for a in sorted({*system.net.labels, "z"})},
        model={t.id: draw(PRICES) for t in transitions},
        sync={t.id: draw(PRICES) for t in transitions if not t.silent and draw(st.booleans())},
    )


@st.composite
def cases(draw, systems, max_events=7):
    """A system, a trace and costs. The trace may hold `z`, which labels no transition."""
    system, rng = draw(systems), draw(RANDOM)
    letters = [*sorted(system.net.labels) * 4, "z"]
    trace = tuple(rng.choices(letters, k=rng.randint(0, max_events)))
    return system, trace, draw(costs_for(system))


@st.composite
def safe_acyclic_systems(draw):
    """Tokens flow through a few lanes, and transitions join lanes at random: rarely a tree."""
    rng = draw(RANDOM)
    lanes = [
        [f"p{lane}.{i}" for i in range(rng.randint(2, 4))] for lane in range(rng.randint(2, 3))
    ]
    while True:
        transitions = []
        for i in range(rng.randint(3, 8)):
            spans = [sorted(rng.sample(lane, 2)) for lane in rng.sample(lanes, rng.randint(1, 2))]
            transitions.append(
                Transition(f"t{i}", rng.choice([*ALPHABET, None]), *zip(*spans, strict=True))
            )
        net, initial = Net(transitions, chain(*lanes)), [lane[0] for lane in lanes]
        if nx.is_directed_acyclic_graph(
            nx.DiGraph(
                (s.id, t.id) for s in transitions for p in s.postset for t in net.consumers(p)
            )
        ):
            markings = list(reachability_graph(AcceptingSystem(net, initial, ())))
            return AcceptingSystem(net, initial, dict(sorted(rng.choice(markings[-3:]))))


@st.composite
def shuffle_cases(draw):
    """Parallel words, often the same, and a trace of nearly their letters."""
    rng = draw(RANDOM)
    pool = [rng.choices("ab", k=rng.randint(1, 4)) for _ in range(2)]
    words = rng.choices(pool, k=rng.randint(2, 3))
    trace = [a for word in words for a in word if rng.random() < 0.95] + rng.choices(
        "abz", k=rng.choice([0, 0, 1])
    )
    rng.shuffle(trace)
    system = tree_to_system(parallel(*(sequence(*word) for word in words)))
    by_label = {label: [draw(PRICES) for _ in range(3)] for label in "ab"}
    visible = [t for t in system.net.transitions if not t.silent]
    uniform = Costs(
        log={label: prices[0] for label, prices in by_label.items()},
        model={t.id: by_label[t.label][1] for t in visible},
        sync={t.id: by_label[t.label][2] for t in visible},
    )
    return system, tuple(trace), draw(st.just(uniform) | costs_for(system))


@st.composite
def mined_systems(draw):
    """A state machine with a few stray splits and joins, as miners leave them: mostly unbounded."""
    rng = draw(RANDOM)
    places = [f"p{i}" for i in range(rng.randint(4, 7))]
    ends = [([a], [b]) for a, b in pairwise(places)]
    for _ in range(rng.randint(2, 6)):
        taken, given = rng.choice([(1, 1), (1, 1), (1, 2), (1, 2), (2, 1), (1, 0)])
        ends.append((rng.choices(places[:-1], k=taken), rng.choices(places, k=given)))
    labels = [*ALPHABET, None, None]
    steps = [Transition(f"t{i}", rng.choice(labels), *arcs) for i, arcs in enumerate(ends)]
    return AcceptingSystem(Net(steps, places), places[0], places[-1])
