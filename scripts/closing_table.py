"""The paper's closing table, measured: how time grows for Align and for Reach on the same nets."""

from dataclasses import replace

from experiment_options import parse

from reductions.families import FAMILIES, generate
from satalign import MinCostReach
from satalign.experiments import Plot, Point, Record, Series, Table, Task, run

TIMEOUT = 10
CLASSES = {
    "in P": ["one-token-s-system", "unique-label-tree"],
    "NP-complete": ["random-shuffle", "identical-t-system", "identical-s-system", "random-3sat"],
    "PSPACE-complete": ["tm-counter", "tm-qbf"],
}


def reach(task: Task) -> Task:
    """Can the net reach its final marking? It can, as Align presumes; the engine must show how."""
    free = MinCostReach(task.system, {}).move_costs()
    question = replace(task, name=f"{task.name}/reach", traces=((),), costs=free, threshold=0)
    return replace(question, answer=True, optimal_costs=(0,))


def curve(family: str, runs: list[Record]) -> Series:
    tried = [r for r in runs if r.family == family and r.status != "skipped"]
    points = [
        Point(r.transitions or 0, r.seconds if r.solved else TIMEOUT, r.instance, not r.solved)
        for r in tried
    ]
    return Series(family, points)


def largest(family: str, runs: list[Record]) -> list[object]:
    solved = [r for r in runs if r.family == family and r.solved]
    return [solved[-1].size, solved[-1].transitions, solved[-1].seconds] if solved else [None] * 3


options = parse(__file__, __doc__)
classes = CLASSES if options.full else {name: some[:1] for name, some in CLASSES.items()}
tasks = [
    Task.from_instance(generate(family, size, False, 0))
    for families in classes.values()
    for family in families
    for size in FAMILIES[family].sizes[: None if options.full else 1]
]
results = run(
    [*tasks, *map(reach, tasks)],
    "auto",
    out=options.store,
    timeout=TIMEOUT,
    goal="decision",
    skip_larger=True,
    jobs=options.jobs,
    scheduler=options.scheduler,
).check()
runs = {"Align": list(results)[: len(tasks)], "Reach": list(results)[len(tasks) :]}
columns = [f"{problem}: {what}" for problem in runs for what in ("size", "transitions", "s")]
rows = [
    [family, name, *largest(family, runs["Align"]), *largest(family, runs["Reach"])]
    for name, families in classes.items()
    for family in families
]
plots = [
    Plot(
        title=f"{problem}, where Align is {name}",
        x="transitions",
        y="seconds",
        series=[curve(family, runs[problem]) for family in families],
        log_x=True,
        log_y=True,
        limit=TIMEOUT,
    )
    for problem in runs
    for name, families in classes.items()
]
options.publish(Table(["family", "Align is", *columns], rows), plots)
