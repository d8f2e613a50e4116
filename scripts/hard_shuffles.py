"""Where are shuffles hardest? Vary the alphabet, the number of words, and the repeated labels."""

from dataclasses import replace
from random import Random

from experiment_options import parse

from satalign.experiments import Table, Task, growth, run
from satalign.model import parallel, sequence, tree_to_system

LENGTH, MOVED, TIMEOUT = 8, 2, 3
BASE = {"letters": 4, "words": 8, "repeated": 100}
SWEEPS = {
    "letters": (1, 2, 4, 8, 16, 32),
    "words": (2, 4, 6, 8, 10, 12),
    "repeated": (0, 20, 40, 60, 80, 100),
}
AXES = {"letters": "alphabet size", "words": "words", "repeated": "% of labels from the alphabet"}


def shuffle(sweep: str, value: int, seed: int) -> Task:
    """Random words in parallel, and one of their shuffles with some events moved elsewhere."""
    rng, shape = Random(seed), BASE | {sweep: value}
    words = [
        [
            f"a{rng.randrange(shape['letters'])}"
            if rng.randrange(100) < shape["repeated"]
            else f"unique{word}.{position}"
            for position in range(LENGTH)
        ]
        for word in range(shape["words"])
    ]
    turns = [iter(word) for word in words] * LENGTH
    trace = [next(turn) for turn in rng.sample(turns, len(turns))]
    for _ in range(MOVED):
        trace.insert(rng.randrange(len(trace)), trace.pop(rng.randrange(len(trace))))
    return Task(
        name=f"{sweep}/{value}-{seed}",
        system=tree_to_system(parallel(*(sequence(*word) for word in words))),
        traces=(tuple(trace),),
        upper_bounds=(2 * MOVED,),
        family=sweep,
        size=value,
        seed=seed,
    )


options = parse(__file__, __doc__)
sweeps, seeds = (SWEEPS, range(3)) if options.full else ({"words": (2, 3)}, range(1))
tasks = [shuffle(name, value, seed) for name in sweeps for value in sweeps[name] for seed in seeds]
results = run(
    tasks,
    ["sat", "search"],
    out=options.store,
    timeout=TIMEOUT,
    jobs=options.jobs,
    scheduler=options.scheduler,
).check()
plots = [replace(growth(results, name), title=f"By {AXES[name]}", x=AXES[name]) for name in sweeps]
rows = [
    [AXES[name], value, *(results.where(family=name, size=value).par2(e) for e in results.engines)]
    for name in sweeps
    for value in sweeps[name]
]
options.publish(Table(["varied", "value", "sat, PAR-2 (s)", "search, PAR-2 (s)"], rows), plots)
