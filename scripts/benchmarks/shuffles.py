"""Shuffles of random words."""

from argparse import Namespace
from itertools import product
from random import Random
from statistics import geometric_mean

import satalign as sa
from benchmarks.measuring import (
    SAT,
    Targets,
    capped,
    cell,
    measure,
    race,
)
from satalign.experiments import Table, Task

SHUFFLE_CAP, DEAREST_SHUFFLE = 20, 14


def shuffle(words: int, length: int, letters: int, moved: int, seed: int) -> Task:
    """Random words, interleaved at random; then some events are moved to random places."""
    rng = Random(f"{words} {length} {letters} {moved} {seed}")
    parts = [[f"a{rng.randrange(letters)}" for _ in range(length)] for _ in range(words)]
    system = sa.tree_to_system(sa.parallel(*(sa.sequence(*part) for part in parts)))
    owners = parts * length
    rng.shuffle(owners)
    trace = [owner.pop(0) for owner in owners]
    for _ in range(moved):
        trace.insert(rng.randrange(len(trace)), trace.pop(rng.randrange(len(trace))))
    name = f"{words}×{length}, {letters} letters, {moved} moved"
    return Task(name=name, system=system, traces=(tuple(trace),))


def shuffles(options: Namespace) -> Targets:
    """`sat` against r4pm on the NP-hard core of the problem."""
    grid = product([(7, 8), (10, 9), (14, 10)], [8, 16], [0, 6, 12])
    tasks = [shuffle(*shape, letters, moved, options.seed) for shape, letters, moved in grid]
    rows: list[list[object]] = []
    ratios: dict[str, list[float]] = {"fitting": [], "deviating": []}
    for task in tasks:
        own, (rival,) = race(task, SAT, ["r4pm"], SHUFFLE_CAP, options)
        if int(own.lower_bound or 0) <= DEAREST_SHUFFLE:
            ratio = capped(rival, SHUFFLE_CAP) / capped(own, 10 * options.cap)
            ratios["fitting" if own.cost == 0 else "deviating"].append(ratio)
            rows.append([task.name, own.cost, cell(own), cell(rival), ratio])
    large = [shuffle(20, 10, 8, 0, options.seed), shuffle(12, 8, 12, 24, options.seed)]
    fitting, deviating = measure(large, [SAT], options.cap, options).medians("sat")
    rows += ([r.instance, r.cost, cell(r), None, None] for r in (fitting, deviating))
    print(Table(["Shuffle", "Cost", "sat (s)", "r4pm (s)", "Ratio"], rows))
    overall = geometric_mean(ratios["fitting"] + ratios["deviating"])
    yield "Shuffles: geometric mean of r4pm / sat", overall, "≥", 100
    for kind, part in ratios.items():
        if part:
            yield f"The same, on the {len(part)} {kind} ones alone", geometric_mean(part), "", 0
    for record in (fitting, deviating):
        yield f"{record.instance} (s)", capped(record, 2 * options.cap), "≤", options.cap
    yield f"{deviating.instance}: cost", int(deviating.lower_bound or 0), "≥", 10
