"""What does one incremental solver gain over solving each bound afresh?"""

from itertools import count
from random import Random
from statistics import geometric_mean

from experiment_options import parse

from reductions.families import generate
from satalign import classify
from satalign.analysis.synthesis import random_sound_net
from satalign.experiments import Builtin, Table, Task, cactus, run, scatter

ENGINES = Builtin("sat", name="incremental"), Builtin("sat", name="afresh", incremental=False)


def unstructured(size: int, seed: int) -> Task:
    """A random sound net with a cycle, as a rule not block-structured, and a random trace."""
    draws = count(1000 * seed)
    nets = (random_sound_net(size, seed=n, activities=size // 3, silent=0.5) for n in draws)
    system = next(net for net in nets if not classify(net).properties["acyclic"])
    trace = tuple(Random(seed).choices(sorted(system.net.labels), k=size // 3))
    name = f"random-net/{size}-{seed}"
    return Task(
        name=name, system=system, traces=(trace,), family="random-net", size=size, seed=seed
    )


options = parse(__file__, __doc__)
bits, sizes, seeds = (range(1, 7), (20, 40, 60), range(8)) if options.full else ([1], [15], [0])
results = run(
    [
        *(generate("tm-counter", n, yes, 0) for n in bits for yes in (True, False)[: len(bits)]),
        *(unstructured(size, seed) for size in sizes for seed in seeds),
    ],
    ENGINES,
    out=options.store,
    timeout=6,
    skip_larger=True,
    jobs=options.jobs,
    scheduler=options.scheduler,
).check()

rows = []
for family in ("tm-counter", "random-net"):
    kept, afresh = (results.where(family=family, engine=engine.name) for engine in ENGINES)
    gains = [
        b.seconds / a.seconds for a, b in zip(kept, afresh, strict=True) if a.solved & b.solved
    ]
    spread = [min(gains), geometric_mean(gains), max(gains)] if gains else [None] * 3
    rows.append([family, len(kept), *(len(r.where(solved=True)) for r in (kept, afresh)), *spread])
header = ["nets", "instances", "solved: incremental", "afresh", "speed-up: least", "mean", "most"]
options.publish(Table(header, rows), [scatter(results, "incremental", "afresh"), cactus(results)])
