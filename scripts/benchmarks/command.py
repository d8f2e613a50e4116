"""The whole command."""

import tempfile
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, mean, median

import satalign as sa
from benchmarks.measuring import (
    MAIN,
    Targets,
    align,
    python,
)
from satalign.experiments import Table, read_suite

TURNS = 15


def twice(folder: Path) -> tuple[float, ...]:
    """The mean of two commands side by side: virtual cores can slow each other down."""
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda _: align(folder, times=1), range(2))
    return tuple(map(mean, zip(*runs, strict=True)))


def command(options: Namespace) -> Targets:
    """The whole command: its start, ten times the cases, and two jobs. Linux only."""
    names = [task.name for task in read_suite(options.pairs)]
    small, large = (
        options.pairs / (name or names[0]) for name in (options.start, options.parallel)
    )
    whole, peer = align(small)[0], python("import pm4py")[0]
    log, scaled = sa.read_log(next(small.glob("log.xes*"))), []
    with tempfile.TemporaryDirectory() as folder:
        for times in (10, 100):
            traces = (log.variants[variant] for _, variant in log.cases * times)
            sa.write_xes(sa.Log.from_traces(traces), path := Path(folder, f"{times}.xes"))
            scaled.append(align(small, log=path))
    turns = [
        [align(large, "--jobs", "1", times=1), align(large, "--jobs", "2", times=1), twice(large)]
        for _ in range(TURNS)
    ]
    one, two, both = ([*map(median, zip(*runs, strict=True))] for runs in zip(*turns, strict=True))
    rows: list[list[object]] = [
        [small.name, whole, None],
        ["import pm4py", peer, None],
        *(
            [f"{small.name}, {n:,} cases", *at[:2]]
            for n, at in zip((10 * len(log.cases), 100 * len(log.cases)), scaled, strict=True)
        ),
        [f"{large.name}, 1 job", one[0], one[1]],
        [f"{large.name}, 2 jobs", two[0], None],
    ]
    print(Table(["Command", "Wall (s)", "Peak MB"], rows))
    yield f"Command on {small.name} / import pm4py", whole / peer, "≤", 1
    yield "Ten times the cases: time", scaled[1][0] / scaled[0][0], "≤", 11
    yield "Ten times the cases: memory", scaled[1][1] / scaled[0][1], "≤", 1.5
    yield f"Speed-up of 2 jobs on {large.name}", one[2] / two[2], "≥", 1.6
    yield "The machine's own gain from a second core", 2 * one[2] / both[2], "", 0


def release(options: Namespace) -> Targets:
    """`auto` beside that of an earlier release, in turns, where that was already quick."""
    rows, ratios = [], []
    for root in [options.pairs, *([options.mined / "small"] if options.mined else [])]:
        for task in read_suite(root):
            files = root / task.name / "model.pnml", next((root / task.name).glob("log.xes*"))
            old = f"sys.path.insert(0, {str(options.release.resolve())!r}); {MAIN}"
            turns = [
                [python(code, "align", *files, "--json", times=1)[2] for code in (MAIN, old)]
                for _ in range(5)
            ]
            now, before = map(min, zip(*turns, strict=True))
            ratios.append(now / before)
            rows.append([task.name, now, before, ratios[-1]])
    print(Table(["Pair", "auto (s)", "Earlier (s)", "Ratio"], rows))
    yield "Against the earlier release: geometric mean", geometric_mean(ratios), "≤", 1.1
    yield "Against the earlier release: worst ratio", max(ratios), "≤", 1.3
