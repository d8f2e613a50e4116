"""Attack the families: find the largest size at which each attack decides each answer in time."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from itertools import product
from pathlib import Path

from attacks import RULES, attacks

from reductions.families import FAMILIES, generate
from satalign.experiments import Adapter, Record, Results, Table, Task, run

SEED, FRESH = 1, range(101, 106)
TARGETS = {"three-partition": 5, "tm-counter": 36}  # their no-instances are small and unsolved
ANSWERS = {"yes": True, "no": False}


def parse() -> Namespace:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="all families and sizes, 60 s a run")
    parser.add_argument("--targets", action="store_true", help="only two small hard instances")
    parser.add_argument("--hard", action="store_true", help="fresh seeds at each hard_size")
    parser.add_argument("--size", type=int, help="for --hard, in place of hard_size")
    parser.add_argument("--seed", type=int, action="append", help="for --hard; may be repeated")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="may be repeated")
    parser.add_argument("--engine", action="append", help="an attack; may be repeated")
    parser.add_argument("--timeout", type=float, metavar="SECONDS")
    parser.add_argument("--memory", type=int, default=4096, metavar="MB", help="for each run")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="runs side by side")
    parser.add_argument("--out", type=Path, default="results", metavar="FOLDER")
    return parser.parse_args()


def instances(family: str, sizes: Iterable[int], seeds: Iterable[int] = (SEED,)) -> list[Task]:
    cases = product(sizes, seeds, ANSWERS.values())
    return [Task.from_instance(generate(family, n, answer, seed)) for n, seed, answer in cases]


def measure(tasks: list[Task], engines: list[str | Adapter], options: Namespace) -> Results:
    """Runs that are in the store already are not made again. A rule is tried on no yes."""
    slow, records = options.full or options.targets or options.hard, list[Record]()
    for answer in (False, True):
        some = [task for task in tasks if task.answer is answer]
        if some and (tried := [e for e in engines if not answer or e not in RULES]):
            records += run(
                some,
                tried,
                out=options.out / ("hardness.jsonl" if slow else "hardness-quick.jsonl"),
                timeout=options.timeout or (60 if slow else 2),
                memory=options.memory,
                goal="decision",
                skip_larger=not options.hard,
                jobs=options.jobs,
                progress=show,
            )
    return Results(records)


def show(record: Record) -> None:
    if record.status != "skipped":
        line = f"{record.instance} {record.engine}: {record.status}, {record.seconds:.1f} s"
        print(line, file=sys.stderr)


def largest(runs: Results) -> int | str | None:
    """The last size before the first failure; `None` if the attack takes none of the sizes."""
    if all(record.status == "inapplicable" for record in runs):
        return None
    sizes = [record.size or 0 for record in runs]
    failed = [record.size or 0 for record in runs if not record.solved]
    return max((s for s in sizes if s < min(failed)), default=0) if failed else f"≥ {max(sizes)}"


def decided(runs: Results) -> int | None:
    return None if all(r.status == "inapplicable" for r in runs) else sum(r.solved for r in runs)


def unsolved(tasks: list[Task], results: Results) -> list[list[object]]:
    """The first instance of each family and answer that nothing decided."""
    solved = {record.instance for record in results if record.solved}
    first: dict[object, list[object]] = {}
    for task in (task for task in tasks if task.name not in solved):
        row = [task.name, len(task.system.net.transitions), len(task.traces[0])]
        first.setdefault((task.family, task.answer), row)
    return list(first.values())


def main() -> None:
    options = parse()
    if options.targets:
        tasks = [instances(family, [size])[1] for family, size in TARGETS.items()]
    elif options.hard:
        sizes = {
            name: options.size or FAMILIES[name].hard_size for name in options.family or FAMILIES
        }
        seeds = options.seed or FRESH
        tasks = [t for name, n in sizes.items() if n for t in instances(name, [n], seeds)]
    else:
        families = dict.fromkeys(options.family or (FAMILIES if options.full else TARGETS))
        top = None if options.full else 1
        tasks = [task for name in families for task in instances(name, FAMILIES[name].sizes[:top])]
    results, rows = measure(tasks, attacks(options.engine), options), []
    cell = decided if options.hard or options.targets else largest
    for family, (word, answer) in product(dict.fromkeys(t.family for t in tasks), ANSWERS.items()):
        if runs := results.where(family=family, known_answer=answer):
            outlasting = set(runs.instances) - set(runs.where(solved=True).instances)
            cells = (cell(runs.where(engine=engine)) for engine in results.engines)
            rows.append([family, word, *cells, f"{len(outlasting)} of {len(runs.instances)}"])
    print(Table(["Family", "Answer", *results.engines, "Undecided"], rows))
    if hard := unsolved(tasks, results):
        print(f"\n{Table(['Smallest instance that none decided', 'Transitions', 'Events'], hard)}")
    results.check()  # only now, since a peer's wrong answer should not cost the table


if __name__ == "__main__":
    main()
