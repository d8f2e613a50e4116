"""`satalign bench`"""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from satalign.cli.commands.report import conclude
from satalign.cli.options import numbers, text
from satalign.cli.shell import note
from satalign.errors import InputError

_ENGINES = (
    "Ours, the peers r4pm, ebi, cpsat, pm4py-dijkstra and pm4py-astar, FILE.py:Class, "
    "or a name that --cnf or --wcnf gives."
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
    from dataclasses import replace

    from satalign.experiments import Record, read_suite, run

    named = outside_solvers(cnf, wcnf)
    wanted = [name.strip() for name in engines.split(",") if name.strip()]
    tasks = [
        replace(task, name=f"{_name(folder)}/{task.name}") if len(suite) > 1 else task
        for folder in suite
        for task in read_suite(folder)
    ]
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

    def progress(record: Record) -> None:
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
    conclude(results)


def _name(folder: Path) -> str:
    """The same however the path is spelled."""
    return Path(os.path.relpath(folder.resolve())).as_posix()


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
