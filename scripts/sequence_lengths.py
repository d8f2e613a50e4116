"""How near do shortest sequences and optimal alignments come to the cubic bound?"""

from fractions import Fraction
from random import Random

import networkx as nx
from experiment_options import parse

from reductions.families import generate
from satalign import AcceptingSystem, Costs, align
from satalign.analysis.shortening import alignment_bound, sequence_bound
from satalign.analysis.synthesis import random_sound_net
from satalign.experiments import Plot, Series, Table, run

EVENTS = 8
STEP = Fraction(1, 10**7)  # on top of each move's cost; below 1 over the longest bound here


def diameter(system: AcceptingSystem) -> int:
    """The longest among the shortest sequences between two reachable markings."""
    graph, todo = nx.DiGraph(), [system.initial]
    while todo:
        marking = todo.pop()
        after = {system.net.fire(marking, t.id) for t in system.net.enabled(marking)}
        todo += [successor for successor in after if successor not in graph]
        graph.add_edges_from((marking, successor) for successor in after)
    lengths = nx.all_pairs_shortest_path_length(nx.convert_node_labels_to_integers(graph))
    return int(max(max(row.values()) for _, row in lengths))


def shortest_optimal(system: AcceptingSystem, rng: Random) -> int:
    """The fewest moves of an optimal alignment with a random trace."""
    net = system.net
    trace = rng.choices(sorted(net.labels) or ["a1"], k=EVENTS)
    costs = Costs(
        log=dict.fromkeys(trace, 1 + STEP),
        model={t.id: (not t.silent) + STEP for t in net.transitions},
        sync={t.id: STEP for t in net.transitions if not t.silent},
    )
    result = align(system, trace, engine="search", costs=costs)
    assert result.status == "optimal"
    return len(result.moves or ())


options = parse(__file__, __doc__)
sizes, seeds = ((5, 10, 20, 30, 40), range(200)) if options.full else ((5, 10), range(3))
rows: list[tuple[str, int, int, int, int, int]] = []
for n in sizes:
    nets = [random_sound_net(n, seed=seed, silent=0.6) for seed in seeds]
    moves = max(shortest_optimal(net, Random(seed)) for seed, net in enumerate(nets))
    steps = max(map(diameter, nets))
    rows.append(
        ("sound free-choice", n, steps, sequence_bound(n), moves, alignment_bound(EVENTS, n))
    )

# A machine is deterministic, so the one alignment of cost 0 is also the shortest.
counters = [
    generate("tm-counter", bits, True, 0) for bits in range(2, 17 if options.full else 5, 2)
]
results = run(counters, "search", out=options.store, jobs=options.jobs, scheduler=options.scheduler)
machines = [(r.transitions or 0, r.moves or 0, r) for r in results.check() if r.solved]
table = Table(
    ["nets", "transitions", "sequence", "its bound", "alignment", "its bound"],
    [
        *rows,
        *(
            (f"counter, {r.size} bits", n, None, None, moves, alignment_bound(r.events or 0, n))
            for n, moves, r in machines[1::2]
        ),
    ],
)
lines = {
    "Shortest sequences": ([(r[1], r[2]) for r in rows], [(r[1], r[3]) for r in rows]),
    "Optimal alignments": ([(r[1], r[4]) for r in rows], [(r[1], r[5]) for r in rows]),
    "Counter machines (not free-choice)": (
        [(n, moves) for n, moves, _ in machines],
        [(n, alignment_bound(r.events or 0, n)) for n, _, r in machines],
    ),
}
plots = [
    Plot(
        title=title,
        x="transitions",
        y="length",
        series=[Series("longest found", found), Series("cubic bound", bound, marks=False)],
        log_y=True,
    )
    for title, (found, bound) in lines.items()
]
options.publish(table, plots)
