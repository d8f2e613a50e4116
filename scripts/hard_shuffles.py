"""Where are shuffles hardest? Vary the alphabet, the number of words, and the repeated labels."""

from dataclasses import replace
from random import Random

from experiment_options import parse

from satalign import parallel, sequence, tree_to_system
from satalign.experiments import Table, Task, growth, run

LENGTH, MOVED, TIMEOUT = 16, 8, 4
BASE = {"letters": 8, "words": 8, "repeated": 100}
SWEEPS = {
    "letters": (2, 3, 4, 8, 16, 32),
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
sweeps, seeds = (SWEEPS, range(5)) if options.full else ({"words": (2, 3)}, range(1))
tasks = [shuffle(name, value, seed) for name in sweeps for value in sweeps[name] for seed in seeds]
results = run(
    tasks,
    "sat",
    out=options.store,
    timeout=TIMEOUT,
    jobs=options.jobs,
    scheduler=options.scheduler,
).check()
plots = [
    replace(growth(results, name), title=f"By {AXES[name]}", x=AXES[name], log_x=name == "letters")
    for name in sweeps
]
rows = []
for name, values in sweeps.items():
    for value in values:
        runs = results.where(family=name, size=value)
        solved = f"{len(runs.where(solved=True))} of {len(runs)}"
        rows.append([AXES[name], value, solved, runs.par2("sat")])
options.publish(Table(["varied", "value", "solved", "PAR-2 (s)"], rows), plots)
