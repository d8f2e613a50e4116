"""Search a generator's parameters for the region in which every attack is slow.

Each point gets one yes and one no per seed. Its score is the time of the quickest attack on the
easiest of them, so the best points are those with a high score and few transitions.
"""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

from attacks import attacks
from hardness import show

from reductions.families import Planted, decoding, equations
from satalign.experiments import Table, Task, run

_DRAWS = 20  # of a no; where all fail, nearly every goal has a solution


def equation_shuffle(
    size: int, rows: int, weight: int, answer: bool, rng: Random, swaps: int
) -> Planted:
    for _ in range(_DRAWS):
        columns = equations.sparse_columns(size, rows, weight, rng)
        if case := equations.with_answer(columns, answer, rng, swaps):
            return Planted(case)
    raise LookupError


GENERATORS: dict[str, Callable[[int, int, int, bool, Random, int], Planted]] = {
    "equation-shuffle": equation_shuffle,
    "parity-decoding": lambda n, rows, ones, answer, rng, _: decoding.draw(
        n, rows, ones, answer, rng
    ),
}
FAMILIES = {f.name: f for f in (equations.EQUATION_SHUFFLE, decoding.PARITY_DECODING)}


def tasks_at(name: str, size: int, rows: int, weight: int, swaps: int, seeds: int) -> list[Task]:
    def plant(size: int, answer: bool, rng: Random) -> Planted:
        return GENERATORS[name](size, rows, weight, answer, rng, swaps)

    family = replace(
        FAMILIES[name], name=f"{name}-{rows}-rows-{weight}-ones-{swaps}-swaps", plant=plant
    )
    cases = product((True, False), range(1, seeds + 1))
    return [Task.from_instance(family.generate(size, answer, seed)) for answer, seed in cases]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=GENERATORS)
    for name, default in (("columns", 12), ("rows", 6), ("ones", 3), ("swaps", equations.SWAPS)):
        parser.add_argument(f"--{name}", type=int, nargs="+", default=[default], metavar="N")
    parser.add_argument("--engine", nargs="+", default=["auto"], help="the attacks")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default="results/hard_region.jsonl")
    options, table = parser.parse_args(), list[list[object]]()
    for point in product(options.columns, options.rows, options.ones, options.swaps):
        size, rows, ones, swaps = point
        try:
            tasks = (
                tasks_at(options.family, size, rows, ones, swaps, options.seeds)
                if ones <= rows
                else []
            )
        except LookupError:
            tasks = []
        if not tasks:
            table.append([*point, None, "no such instance", None])
            continue
        limits = {"timeout": options.timeout, "jobs": options.jobs, "out": options.out}
        results = run(tasks, attacks(options.engine), goal="decision", progress=show, **limits)
        quickest = min(results.check().where(solved=True), key=lambda r: r.seconds, default=None)
        score = (
            [quickest.seconds, quickest.engine] if quickest else [f"> {options.timeout:g}", None]
        )
        table.append([*point, len(tasks[0].system.net.transitions), *score])
    print(Table(["Columns", "Rows", "Ones", "Swaps", "Transitions", "Score (s)", "By"], table))


if __name__ == "__main__":
    main()
