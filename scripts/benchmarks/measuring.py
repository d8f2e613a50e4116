"""How every part takes its times."""

import json
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Literal

from satalign.experiments import Adapter, Builtin, Record, Results, Task, run

PEERS = {"r4pm": "r4pm", "ebi": "ebi", "pm4py-dijkstra": "pm4py", "pm4py-astar": "pm4py"}
AUTO, SAT = Builtin("auto", memory=800), Builtin("sat", memory=800)
MAIN = "from satalign.cli.main import main; main()"
QUICK = 1.0  # seconds

Targets = Iterator[tuple[str, float, str, float]]  # what, measured, "≥" or "≤" or none, wanted


def measure(
    tasks: Sequence[Task],
    engines: Sequence[str | Adapter],
    cap: float,
    options: Namespace,
    times: int = 1,
    goal: Literal["optimum", "decision"] = "optimum",
) -> Results:
    def show(record: Record) -> None:
        print(
            record.instance, record.engine, record.status, f"{record.seconds:.3f}", file=sys.stderr
        )

    results = run(
        tasks,
        engines,
        out=options.out,
        timeout=cap,
        memory=8192,
        repetitions=times,
        goal=goal,
        jobs=options.jobs,
        progress=show,
    )
    # A wrong peer only counts as not finished.
    Results(record for record in results if record.engine not in PEERS).check()
    return results


def race(
    task: Task, ours: Adapter, peers: Sequence[str], cap: float, options: Namespace
) -> tuple[Record, list[Record]]:
    """Time us right beside the peers, as machines drift. Quick runs are repeated, in turns."""
    first = measure([task], peers, cap, options)
    quick = [record.engine for record in first if record.solved and record.seconds < QUICK]
    again = measure([task], [ours, *quick], 10 * options.cap, options, times=5)
    rivals = [(again if peer in quick else first).medians(peer)[0] for peer in peers]
    return again.medians(ours.name)[0], rivals


def cell(record: Record) -> float | str:
    return record.seconds if record.solved else record.status


def capped(record: Record, cap: float) -> float:
    return record.seconds if record.solved else cap


# The peak is read in the child, as a parent's own size would count towards its child's.
MEASURED = """
import atexit, sys
peak = lambda: open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
atexit.register(lambda: print(peak(), file=sys.stderr))
"""


def python(code: str, *arguments: object, times: int = 3) -> tuple[float, float, float]:
    """Medians of some runs: wall seconds, peak MB, and the `seconds` of `align --json`."""
    runs = []
    for _ in range(times):
        command = [sys.executable, "-c", MEASURED + code, *map(str, arguments)]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        wall = time.perf_counter() - start
        inner = json.loads(done.stdout)["seconds"] if arguments else 0
        runs.append((wall, int(done.stderr.split()[-1]) / 1024, inner))
    wall, peak, inner = map(median, zip(*runs, strict=True))
    return wall, peak, inner


def align(
    folder: Path, *flags: str, log: Path | None = None, times: int = 3
) -> tuple[float, float, float]:
    files = folder / "model.pnml", log or next(folder.glob("log.xes*"))
    return python(MAIN, "align", *files, "--json", *flags, times=times)
