"""`satalign bench`"""

import os
import shlex
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from satalign.aligner import align
from satalign.cli import session
from satalign.cli.commands.report import conclude
from satalign.cli.options import numbers, text
from satalign.cli.shell import note
from satalign.errors import InputError
from satalign.model import Move
from satalign.views import escape
from satalign.views import text as plain

if TYPE_CHECKING:
    from satalign.experiments import Record, Task

_MOST_SHOWN, _EVIDENCE_SECONDS = 3, 5  # wrong answers with their alignments; the time for each
_ENGINES = (
    "Ours, the peers r4pm, ebi, cpsat, pm4py-dijkstra and pm4py-astar, FILE.py:Class, "
    "PEER@PYTHON for a peer in another environment, or a name that --cnf or --wcnf gives."
)
Commands = list[str] | None


def command(
    suite: Annotated[
        list[Path],
        Argument(metavar="SUITE...", help="Folder trees of instances, or of models with logs."),
    ],
    out: Annotated[
        Path, text("RESULTS.jsonl", "The store. Runs that it holds are not made again.")
    ],
    engines: Annotated[str, Option(metavar="A,B", help=_ENGINES)] = "auto",
    timeout: Annotated[float, Option(metavar="SECONDS", help="The time limit of a run.")] = 60,
    memory: Annotated[int, Option(metavar="MB", help="The memory limit of a run.")] = 4096,
    jobs: Annotated[int, Option(metavar="N", min=1, help="How many runs go side by side.")] = 1,
    repetitions: Annotated[int, Option(metavar="N", min=1, help="How often to make each run.")] = 1,
    decide: Annotated[bool, Option("--decide", help="Only decide each threshold.")] = False,
    skip_larger: Annotated[
        bool, Option("--skip-larger", help="After a failure, skip a family's larger sizes.")
    ] = False,
    retry_crashes: Annotated[
        bool, Option("--retry-crashes", help="Make the runs that crashed again.")
    ] = False,
    cnf: Annotated[Commands, text("NAME=COMMAND", "Name a command that reads DIMACS CNF.")] = None,
    wcnf: Annotated[Commands, text("NAME=COMMAND", "Name a command that reads WCNF.")] = None,
    family: Annotated[str | None, text("A,B", "Only the instances of these families.")] = None,
    size: Annotated[str | None, text("N,M-K", "Only those of these sizes.")] = None,
    answer: Annotated[str | None, text("yes|no", "Only those with this answer.")] = None,
    scheduler: Annotated[str | None, text("ADDRESS", "Run on this Dask scheduler.")] = None,
) -> None:
    """Run engines on a suite under limits, and check every answer."""
    from satalign.experiments import read_suite, run

    named = outside_solvers(cnf, wcnf)
    wanted = [name.strip() for name in engines.split(",") if name.strip()]
    tasks, places = [], {}
    for folder in suite:
        for task in read_suite(folder):
            tasks.append(replace(task, name=f"{_name(folder)}/{task.name}") if suite[1:] else task)
            places[tasks[-1].name] = folder / task.name if (folder / task.name).is_dir() else folder
    if answer not in (None, "yes", "no"):
        raise InputError(f"--answer is yes or no, not {answer!r}")
    filters = {
        "family": family and [name.strip() for name in family.split(",")],
        "size": size and numbers(size, "--size"),
        "answer": answer and [answer == "yes"],
    }
    tasks = [t for t in tasks if all(getattr(t, k) in kept for k, kept in filters.items() if kept)]
    if not tasks:
        raise InputError("no instance passes the filters")
    made = []

    def progress(record: "Record") -> None:
        made.append(record)
        cost = "" if record.cost is None else f", cost {record.cost}"
        said = f" ({record.message})" if record.message else ""
        ended = f"{record.status}{cost}, {record.seconds:.3f} s{said}"
        note(f"{record.instance}  {record.engine}: {ended}")

    results = run(
        tasks,
        [*(name for name in wanted if name not in named), *named.values()],
        out=out,
        timeout=timeout,
        memory=memory,
        goal="decision" if decide else "optimum",
        repetitions=repetitions,
        skip_larger=skip_larger,
        retry_crashes=retry_crashes,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
    )
    note(f"{len(results)} runs, of which {len(results) - len(made)} were already in {out}")
    flags = [f"--timeout={timeout:g}", f"--memory={memory}", *["--decide"] * decide]
    flags += solver_flags(cnf, wcnf)
    for record in results.wrong[:_MOST_SHOWN]:
        task = next(task for task in tasks if task.name == record.instance)
        again = ["satalign", "bench", str(places[task.name]), f"--engines={engines}", *flags]
        session.show(_evidence(record, task, shlex.join([*again, "--out=replay.jsonl"])))
    conclude(results)


def _evidence(record: "Record", task: "Task", replay: str) -> Iterator[str]:
    """The engine's alignment, if it was kept, beside the best that `auto` finds."""
    yield escape.terminal(f"{record.engine} is wrong on {record.instance}: {record.message}")
    if (variant := record.refuted.get("variant")) is not None:
        trace, page = task.traces[variant], session.page(whole=False)
        ours = align(task.system, trace, costs=task.costs, timeout=_EVIDENCE_SECONDS)
        if moves := tuple(Move(*move) for move in record.refuted.get("moves") or ()):
            yield from plain.claimed_alignment(replace(ours, moves=moves), page)
        if ours.moves is not None:
            kind = "An optimal" if ours.status == "optimal" else "An"
            yield f"{kind} alignment, of cost {ours.cost}"
            yield from plain.alignment(ours, page)
    yield from (*plain.facts([("replay", replay)]), "")


def _name(folder: Path) -> str:
    """The same however the path is spelled."""
    return Path(os.path.relpath(folder.resolve())).as_posix()


def solver_flags(cnf: Commands, wcnf: Commands) -> list[str]:
    """--cnf and --wcnf, for a command that replays a run."""
    return [*(f"--cnf={c}" for c in cnf or ()), *(f"--wcnf={c}" for c in wcnf or ())]


def outside_solvers(cnf: Commands, wcnf: Commands) -> dict[str, Any]:
    """The adapters that --cnf and --wcnf name."""
    from satalign.experiments import Adapter, Command

    named: dict[str, Adapter] = {}
    for format, definitions in (("cnf", cnf), ("wcnf", wcnf)):
        for definition in definitions or ():
            name, _, line = definition.partition("=")
            if not name or not line or name in named:
                raise InputError(f"--{format} needs NAME=COMMAND with a new name: {definition!r}")
            named[name] = Command(name, line, format=format)
    return named
