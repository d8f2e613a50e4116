"""Random systems in and around the classes that the theorems speak of."""

from satalign.analysis.synthesis import random_sound_net
from satalign.model import (
    AcceptingSystem,
    Marking,
    Net,
    Operator,
    Transition,
    Tree,
    choice,
    loop,
    parallel,
    sequence,
    tree_to_system,
)
from tests.strategies import random_net, random_tree


def random_run(rng, system, length):
    marking, steps = system.initial, []
    while len(steps) < length and (enabled := system.net.enabled(marking)):
        steps.append(rng.choice(enabled).id)
        marking = system.net.fire(marking, steps[-1])
    return steps


def marked(rng, net, initial):
    """With a final marking that is mostly a reachable one."""
    if rng.random() < 0.25:
        return AcceptingSystem(net, initial, rng.choices(net.places, k=Marking(initial).total()))
    system = AcceptingSystem(net, initial, ())
    final = net.run(system.initial, random_run(rng, system, rng.randint(0, 12)))
    return AcceptingSystem(net, initial, final)


def from_arcs(rng, arcs, places):
    net = Net(
        (Transition(f"t{i}", rng.choice([*"abcde", None]), *a) for i, a in enumerate(arcs)), places
    )
    return marked(rng, net, rng.choices(places, k=rng.choice([0, 1, 1, 1, 2, 2, 3, 4])))


def weighted(rng):
    return marked(rng, *random_net(rng, acyclic=rng.random() < 0.3))


def s_system(rng):
    places = [f"p{i}" for i in range(rng.randint(1, 4))]
    sizes = rng.choice([[1], [1], [0, 1, 1, 1]])
    arcs = [[rng.sample(places, rng.choice(sizes)) for _ in "io"] for _ in range(rng.randint(0, 6))]
    return from_arcs(rng, arcs, places)


def t_system(rng):
    arcs = [([], []) for _ in range(rng.randint(1, 4))]
    places = [f"p{i}" for i in range(rng.randint(1, 6))]
    for place in places:
        for side in (0, 1):
            if rng.random() < 0.9:
                rng.choice(arcs)[side].append(place)
    return from_arcs(rng, arcs, places)


def free_choice(rng):
    places = [f"p{i}" for i in range(rng.randint(2, 6))]
    presets = {}
    for place in places:
        presets.setdefault(rng.randrange(4), []).append(place)
    arcs = [
        (preset, rng.sample(places, rng.choice([len(preset), len(preset), 1, 2])))
        for preset in presets.values()
        for _ in range(rng.choice([1, 1, 2]))
    ]
    return from_arcs(rng, arcs, places)


def sound(rng):
    return random_sound_net(rng.randint(1, 12), seed=rng.randrange(2**32), activities=3, silent=0.2)


def circuit(rng):
    """Live, bounded and free-choice: more tokens do not change that."""
    system = sound(rng)
    net = Net([*system.net.transitions, Transition("again", None, "sink", "source")])
    extra = rng.choices(net.places, k=rng.choice([0, 1, 1, 2]))
    return marked(rng, net, ["source", *extra])


def tree(rng):
    def other(*children):
        return Tree(rng.choice([Operator.OR, Operator.INTERLEAVING]), children)

    operators = (sequence, choice, parallel, loop, other)
    return tree_to_system(random_tree(rng, rng.randint(1, 5), lambda: rng.choice("abc"), operators))


def damaged(rng):
    """One arc more, less or elsewhere, or a token elsewhere."""
    system = rng.choice([sound, sound, circuit, tree])(rng)
    net = system.net
    if rng.random() < 0.2:
        return marked(rng, net, rng.sample(net.places, rng.randint(1, 2)))
    victim = rng.choice(net.transitions)
    sides = [set(victim.preset), set(victim.postset)]
    side = sides[rng.random() < 0.8]
    if rng.random() < 0.6:
        side.remove(rng.choice(sorted(side)))
    if rng.random() < 0.8:
        side.add(rng.choice(net.places))
    changed = Transition(victim.id, victim.label, *map(sorted, sides))
    net = Net((changed if t is victim else t for t in net.transitions), net.places)
    return AcceptingSystem(net, system.initial, system.final)


KINDS = (weighted, s_system, t_system, free_choice, sound, circuit, tree, damaged)
