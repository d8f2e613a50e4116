"""`auto` against the best single engine."""

from argparse import Namespace

from benchmarks.measuring import AUTO, Targets, measure
from satalign.experiments import Builtin, Record, Table, read_suite

SINGLE = ("tree", "search", "sat", "ilp", "graph", "smt")
SLACK, FACTOR = 1, 4


def portfolio(options: Namespace) -> Targets:
    """Decide each threshold. A single engine gets only as long as the quickest so far needed."""
    rows, misses, decided = [], 0, 0
    for task in read_suite(options.suite):
        (own,) = measure([task], [AUTO], options.cap, options, goal="decision")
        if own.solved and own.seconds <= SLACK:
            decided += 1
            continue
        cap = min(options.cap, own.seconds) if own.solved else options.cap
        best: Record | None = None
        for name in SINGLE:
            limit = cap if best is None else best.seconds
            (run,) = measure([task], [Builtin(name, memory=800)], limit, options, goal="decision")
            best = run if run.solved else best
        if best is not None and not own.solved and FACTOR * best.seconds + SLACK > options.cap:
            (own,) = measure(
                [task], [AUTO], FACTOR * best.seconds + SLACK, options, goal="decision"
            )
        decided += own.solved
        misses += best is not None and not (
            own.solved and own.seconds <= FACTOR * best.seconds + SLACK
        )
        ours = [own.seconds, own.chosen] if own.solved else [own.status, None]
        rows.append([task.name, *ours, best and best.engine, best and best.seconds])
    print(Table(["Instance", "auto (s)", "By", "Best alone", "Its time (s)"], rows))
    yield "Suite: instances that auto decides", decided, "", 0
    yield f"Suite: auto needs over {FACTOR} times the best engine plus {SLACK} s", misses, "≤", 0
