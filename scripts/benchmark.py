"""Time satalign beside r4pm, Ebi and pm4py, and say which speed targets hold.

Every run has one core and its own process. Times leave out imports and the reading of files, and
include building and replaying the full alignments. Runs already in the store are not made again,
so give a new `--out` after a change to the code.
"""

import json
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from random import Random
from statistics import geometric_mean, mean, median

import satalign as sa
from satalign.experiments import Adapter, Builtin, Record, Results, Table, Task, read_suite, run

PEERS = {"r4pm": "r4pm", "ebi": "ebi", "pm4py-dijkstra": "pm4py", "pm4py-astar": "pm4py"}
AUTO, SAT = Builtin("auto", memory=800), Builtin("sat", memory=800)
SHUFFLE_CAP, DEAREST_SHUFFLE = 20, 14
QUICK = 1.0  # seconds
TURNS = 15

Targets = Iterator[tuple[str, float, str, float]]  # what, measured, "≥" or "≤" or none, wanted


def parse() -> Namespace:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path, help="a folder of folders with model.pnml and log.xes")
    parser.add_argument("--part", action="append", choices=PARTS, help="may be repeated")
    parser.add_argument("--peer", action="append", choices=PEERS, help="default: all installed")
    parser.add_argument("--cap", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=1, help="for the shuffles")
    parser.add_argument("--sat", nargs="+", metavar="PAIR", help="the pairs for the part `sat`")
    parser.add_argument("--start", metavar="PAIR", help="the pair for the whole command's time")
    parser.add_argument("--parallel", metavar="PAIR", help="the pair for --jobs 2")
    parser.add_argument("--jobs", type=int, default=1, help="runs side by side")
    parser.add_argument("--out", type=Path, default="results/benchmark.jsonl")
    return parser.parse_args()


def measure(
    tasks: Sequence[Task],
    engines: Sequence[str | Adapter],
    cap: float,
    options: Namespace,
    times: int = 1,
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


def logs(options: Namespace) -> Targets:
    """`auto` against the fastest exact peer of each pair."""
    tasks = read_suite(options.pairs)
    peers = options.peer or [peer for peer, module in PEERS.items() if find_spec(module)]
    rows, ratios, ours = [], [], []
    for task in tasks:
        own, rivals = race(task, AUTO, peers, options.cap, options)
        ours.append(own)
        best = min(capped(rival, options.cap) for rival in rivals)
        ratios.append(best / capped(own, 10 * options.cap))
        rows.append(
            [
                task.name,
                len(task.traces),
                own.chosen,
                cell(own),
                *map(cell, rivals),
                ratios[-1],
                own.peak_memory_mb,
            ]
        )
    print(Table(["Pair", "Variants", "Engine", "auto (s)", *peers, "Ratio", "Peak MB"], rows))
    yield "Logs: geometric mean of fastest peer / auto", geometric_mean(ratios), "≥", 10
    yield "Logs: worst ratio", min(ratios), "≥", 1
    yield (
        "Logs: longest time (s)",
        max(capped(r, 10 * options.cap) for r in ours),
        "≤",
        options.cap,
    )
    yield "Logs: peak memory (MB)", max(r.peak_memory_mb or 0 for r in ours), "≤", 1024


def sat(options: Namespace) -> Targets:
    """`sat` alone, where search is at its best."""
    tasks = [t for t in read_suite(options.pairs) if options.sat is None or t.name in options.sat]
    rows = []
    for task in tasks:
        own, (rival,) = race(task, SAT, ["r4pm"], options.cap, options)
        rows.append([task.name, cell(own), cell(rival)])
        ratio = capped(own, 10 * options.cap) / capped(rival, options.cap)
        yield f"sat / r4pm on {task.name}", ratio, "≤", 12
    print(Table(["Pair", "sat (s)", "r4pm (s)"], rows))


def shuffle(words: int, length: int, letters: int, moved: int, seed: int) -> Task:
    """Random words, interleaved at random; then some events are moved to random places."""
    rng = Random(f"{words} {length} {letters} {moved} {seed}")
    parts = [[f"a{rng.randrange(letters)}" for _ in range(length)] for _ in range(words)]
    system = sa.tree_to_system(sa.parallel(*(sa.sequence(*part) for part in parts)))
    owners = parts * length
    rng.shuffle(owners)
    trace = [owner.pop(0) for owner in owners]
    for _ in range(moved):
        trace.insert(rng.randrange(len(trace)), trace.pop(rng.randrange(len(trace))))
    name = f"{words}×{length}, {letters} letters, {moved} moved"
    return Task(name=name, system=system, traces=(tuple(trace),))


def shuffles(options: Namespace) -> Targets:
    """`sat` against r4pm on the NP-hard core of the problem."""
    grid = product([(7, 8), (10, 9), (14, 10)], [8, 16], [0, 6, 12])
    tasks = [shuffle(*shape, letters, moved, options.seed) for shape, letters, moved in grid]
    rows: list[list[object]] = []
    ratios: dict[str, list[float]] = {"fitting": [], "deviating": []}
    for task in tasks:
        own, (rival,) = race(task, SAT, ["r4pm"], SHUFFLE_CAP, options)
        if int(own.lower_bound or 0) <= DEAREST_SHUFFLE:
            ratio = capped(rival, SHUFFLE_CAP) / capped(own, 10 * options.cap)
            ratios["fitting" if own.cost == 0 else "deviating"].append(ratio)
            rows.append([task.name, own.cost, cell(own), cell(rival), ratio])
    large = [shuffle(20, 10, 8, 0, options.seed), shuffle(12, 8, 12, 24, options.seed)]
    fitting, deviating = measure(large, [SAT], options.cap, options).medians("sat")
    rows += ([r.instance, r.cost, cell(r), None, None] for r in (fitting, deviating))
    print(Table(["Shuffle", "Cost", "sat (s)", "r4pm (s)", "Ratio"], rows))
    overall = geometric_mean(ratios["fitting"] + ratios["deviating"])
    yield "Shuffles: geometric mean of r4pm / sat", overall, "≥", 100
    for kind, part in ratios.items():
        if part:
            yield f"The same, on the {len(part)} {kind} ones alone", geometric_mean(part), "", 0
    for record in (fitting, deviating):
        yield f"{record.instance} (s)", capped(record, 2 * options.cap), "≤", options.cap
    yield f"{deviating.instance}: cost", int(deviating.lower_bound or 0), "≥", 10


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
    return python(
        "from satalign.cli.main import main; main()", "align", *files, "--json", *flags, times=times
    )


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


PARTS: dict[str, Callable[[Namespace], Targets]] = {
    "logs": logs,
    "sat": sat,
    "shuffles": shuffles,
    "command": command,
}


def main() -> None:
    options, rows = parse(), []
    for part in options.part or PARTS:
        for what, measured, sign, wanted in PARTS[part](options):
            holds = measured >= wanted if sign == "≥" else measured <= wanted
            verdict = [f"{sign} {wanted:g}", "met" if holds else "MISSED"] if sign else ["", ""]
            rows.append([what, measured, *verdict])
        print()
    print(Table(["Target", "Measured", "Wanted", ""], rows))


if __name__ == "__main__":
    main()
