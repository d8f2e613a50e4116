"""For each family and engine, find the largest size at which both answers are decided in time."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from reductions.families import FAMILIES, generate
from satalign.engines.registry import ENGINES
from satalign.errors import CheckError
from satalign.experiments import Record, Results, Table, Task, run

SEED = 1
TARGETS = {"three-partition": 5, "tm-counter": 36}  # their no-instances are small and unsolved
PEERS = ("r4pm", "pm4py")


def parse() -> Namespace:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="all families and sizes, 60 s a run")
    parser.add_argument("--targets", action="store_true", help="only the two small hard instances")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="may be repeated")
    parser.add_argument("--engine", action="append", help="may be repeated")
    parser.add_argument("--timeout", type=float, metavar="SECONDS")
    parser.add_argument("--memory", type=int, default=4096, metavar="MB", help="for each run")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="runs side by side")
    parser.add_argument("--out", type=Path, default="results", metavar="FOLDER")
    return parser.parse_args()


def instances(family: str, sizes: Iterable[int]) -> list[Task]:
    """No before yes, as it is mostly the harder of the two."""
    instances = (generate(family, size, answer, SEED) for size in sizes for answer in (False, True))
    return [Task.from_instance(instance) for instance in instances]


def measure(tasks: list[Task], engines: list[str], options: Namespace) -> Results:
    """Runs that are in the store already are not made again."""
    slow = options.full or options.targets
    results = run(
        # With the answers hidden, yes and no share one series, which ends at its first failure.
        [replace(task, answer=None) for task in tasks],
        engines,
        out=options.out / ("hardness.jsonl" if slow else "hardness-quick.jsonl"),
        timeout=options.timeout or (60 if slow else 2),
        memory=options.memory,
        goal="decision",
        skip_larger=True,
        jobs=options.jobs,
        progress=show,
    )
    known = {task.name: task.answer for task in tasks}
    for record in results:
        if record.answer not in (None, known[record.instance]):
            raise CheckError(f"{record.engine} gives the wrong answer on {record.instance}")
    return results


def show(record: Record) -> None:
    if record.status != "skipped":
        line = f"{record.instance} {record.engine}: {record.status}, {record.seconds:.1f} s"
        print(line, file=sys.stderr)


def largest(runs: Results) -> int | str | None:
    """The last size before the first failure; `None` if the engine takes none of the sizes."""
    if all(record.status == "inapplicable" for record in runs):
        return None
    sizes = [record.size or 0 for record in runs]
    failed = [record.size or 0 for record in runs if not record.solved]
    return max((s for s in sizes if s < min(failed)), default=0) if failed else f"≥ {max(sizes)}"


def unsolved(tasks: list[Task], results: Results) -> list[list[object]]:
    """The first instance of each family that no engine decided."""
    solved = {record.instance for record in results if record.solved}
    first: dict[str | None, list[object]] = {}
    for task in (task for task in tasks if task.name not in solved):
        row = [task.name, len(task.system.net.transitions), len(task.traces[0])]
        first.setdefault(task.family, row)
    return list(first.values())


def main() -> None:
    options = parse()
    engines = options.engine or [*ENGINES, *(peer for peer in PEERS if find_spec(peer))]
    rows: list[list[object]]
    if options.targets:
        tasks = [instances(family, [size])[0] for family, size in TARGETS.items()]
        results = measure(tasks, engines, options)
        rows = [[t.name, *(r.status for r in results.where(instance=t.name))] for t in tasks]
    else:
        families = dict.fromkeys(options.family or (FAMILIES if options.full else TARGETS))
        top = None if options.full else 1
        tasks = [task for name in families for task in instances(name, FAMILIES[name].sizes[:top])]
        results = measure(tasks, engines, options)
        rows = [
            [name, *(largest(results.where(family=name, engine=e)) for e in results.engines)]
            for name in families
        ]
    print(Table(["Instance" if options.targets else "Family", *results.engines], rows))
    if hard := unsolved(tasks, results):
        print(f"\n{Table(['Smallest instance that none decided', 'Transitions', 'Events'], hard)}")
    results.check()  # only now, since a peer's wrong answer should not cost the table


if __name__ == "__main__":
    main()
