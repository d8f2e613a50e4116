"""Nets that miners make, with huge or infinite state spaces."""

import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from statistics import geometric_mean

from benchmarks.measuring import AUTO, MAIN, Targets, capped, cell, measure, race
from satalign.experiments import Answer, Builtin, Job, Record, Table, read_suite

CAP = 20  # seconds for a peer
RIVALS = ["r4pm", "pm4py-astar"]


class PerVariant(Builtin):
    """An engine with `--timeout`, which holds for each variant."""

    def __init__(self, engine: str, seconds: float) -> None:
        super().__init__(engine, name=f"{engine}-{seconds:g}s", memory=800)
        self.seconds = seconds

    def solve(self, job: Job) -> Iterator[Answer]:
        return super().solve(replace(job, timeout=self.seconds))


def everyday(options: Namespace) -> Targets:
    """`auto` against the faster of r4pm and pm4py's A*."""
    rows, ours, bests = [], [], []
    for task in read_suite(options.mined / "everyday"):
        own, rivals = race(task, AUTO, RIVALS, CAP, options)
        ours.append(own)
        bests.append(min(capped(rival, CAP) for rival in rivals))
        rows.append(
            [task.name, cell(own), *map(cell, rivals), bests[-1] / own.seconds, own.peak_memory_mb]
        )
    print(Table(["Pair", "auto (s)", *RIVALS, "Ratio", "Peak MB"], rows))
    pairs = [(own.seconds, best) for own, best in zip(ours, bests, strict=True)]
    yield "Everyday: optimal on the worst pair (%)", min(map(proved, ours)), "≥", 100
    yield "Everyday: faster peer / auto", geometric_mean(b / a for a, b in pairs), "≥", 10
    yield "Everyday: most behind the faster peer (s)", max(a - b for a, b in pairs), "≤", 0.1
    yield "Everyday: peak memory (MB)", peak(ours), "≤", 1024


def frontier(options: Namespace) -> Targets:
    records = limited(options, "frontier", PerVariant("auto", 2))
    aligned = min(100 * sum(c is not None for c in r.costs) / r.variants for r in records)
    yield "Frontier: optimal on the worst pair (%)", min(map(proved, records)), "≥", 90
    yield "Frontier: aligned on the worst pair (%)", aligned, "≥", 100
    yield "Frontier: peak memory (MB)", peak(records), "≤", 1024


def sat(options: Namespace) -> Targets:
    records = limited(options, "everyday", PerVariant("sat", 5))
    yield "sat on everyday: optimal on the worst pair (%)", min(map(proved, records)), "≥", 90
    yield "sat on everyday: peak memory (MB)", peak(records), "≤", 1024


def limited(options: Namespace, group: str, engine: PerVariant) -> list[Record]:
    tasks = read_suite(options.mined / group)
    cap = 2 * engine.seconds * max(len(task.traces) for task in tasks)
    records = list(measure(tasks, [engine], cap, options))
    rows = [[r.instance, proved(r), r.seconds, r.peak_memory_mb] for r in records]
    print(Table(["Pair", "Optimal (%)", f"{engine.name} (s)", "Peak MB"], rows))
    return records


def proved(record: Record) -> float:
    return 100 * (record.variants_solved or 0) / record.variants


def peak(records: list[Record]) -> float:
    return max(record.peak_memory_mb or 0 for record in records)


def unreachable(options: Namespace) -> Targets:
    """The whole command, until its verdict."""
    for model in sorted((options.mined / "unreachable").glob("*/model.pnml")):
        log, start = next(model.parent.glob("log.xes*")), time.perf_counter()
        command = [sys.executable, "-c", MAIN, "align", model, log]
        done = subprocess.run(command, capture_output=True, text=True, timeout=CAP)
        seconds = time.perf_counter() - start if "cannot be reached" in done.stderr else CAP
        yield f"Unreachable: {model.parent.name} (s)", seconds, "≤", 3
