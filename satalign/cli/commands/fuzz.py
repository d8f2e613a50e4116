"""`satalign fuzz`"""

import re
import shlex
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from satalign import formats
from satalign.cli import session, shell
from satalign.cli.commands.bench import Commands, outside_solvers, solver_flags
from satalign.cli.options import JsonOption, text
from satalign.errors import InputError
from satalign.formats.files import write_whole
from satalign.model import Alignment, Result
from satalign.model.costs import cost_to_json
from satalign.views import drawing, escape, rows
from satalign.views import text as plain

if TYPE_CHECKING:
    from satalign.experiments.fuzzing.trial import Trial

_KINDS = "Among tree, shuffle, s-system, silent-run, tokens, acyclic, cyclic and weights."


def command(
    engine: Annotated[str, Argument(metavar="ENGINE", help="Any name that `bench` takes.")],
    cases: Annotated[int | None, text("N", "By default 800, or as many as 25 s allow.")] = None,
    seed: Annotated[int, Option(metavar="S", help="The seed of the cases.")] = 0,
    kinds: Annotated[str | None, text("A,B", _KINDS)] = None,
    standard_costs: Annotated[bool, Option("--standard-costs", help="Try no other costs.")] = False,
    timeout: Annotated[float, Option(metavar="SECONDS", help="The time limit of a case.")] = 2,
    save_to: Annotated[Path, Option(metavar="FOLDER", help="Where to save the failures.")] = Path(
        "counterexamples"
    ),
    replay: Annotated[Path | None, text("FOLDER", "Try this one instance, and no others.")] = None,
    cnf: Annotated[Commands, text("NAME=COMMAND", "Name a command that reads DIMACS CNF.")] = None,
    wcnf: Annotated[Commands, text("NAME=COMMAND", "Name a command that reads WCNF.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare an aligner with brute force on small cases, and shrink each failure.

    The status is 1 on a wrong answer, a crash or a hang, and 3 if nothing was compared.
    """
    from satalign.experiments import fuzz

    report = fuzz(
        outside_solvers(cnf, wcnf).get(engine, engine),
        cases=cases,
        seed=seed,
        kinds=None if kinds is None else [kind.strip() for kind in kinds.split(",")],
        standard_costs=standard_costs,
        timeout=timeout,
        instance=None if replay is None else formats.read_instance(replay),
    )
    again = ["satalign", "fuzz", engine, *solver_flags(cnf, wcnf)]
    again += [f"--timeout={timeout:g}"] * (timeout != 2)
    failures = [
        _saved(f, replay or _folder(f, report.engine, save_to), not replay, again)
        for f in report.failures
    ]
    counts = {name: dict(getattr(report, name)) for name in ("outcomes", "kinds", "corners")}
    if as_json:
        head = {"engine": report.engine, "status": report.status, "seed": seed}
        shell.print_json(head | counts | {"shrunk": report.shrunk, "failures": failures})
    else:
        tried = rows.count(report.outcomes.total(), "case")
        print(escape.terminal(f"{report.engine}: {report.status}, {tried}"))
        session.show(plain.facts((name, _tally(Counter(c))) for name, c in counts.items()))
        for trial, failure in zip(report.failures, failures, strict=True):
            session.show(_shown(trial, failure))
    if not report.shrunk:
        shell.note("time ran out while shrinking; with --cases there is no such limit")
    if report.status != "passed":
        raise typer.Exit(shell.Status.CHECK_FAILED if failures else shell.Status.UNPROVED)


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{name} ({count:,})" for name, count in sorted(counts.items())) or "none"


def _folder(trial: "Trial", engine: str, parent: Path) -> Path:
    from satalign.experiments.tasks import Task

    name = re.sub(r"[^A-Za-z0-9]+", "-", f"{engine:.60} {trial.kind}")
    return parent / f"{name}-{Task.from_instance(trial.instance).fingerprint[:8]}"


def _result(trial: "Trial", moves: Alignment) -> Result:
    problem = trial.instance.problem
    cost = trial.instance.optimal_cost or 0
    return Result(problem.system, problem.trace, moves, cost, cost, "", "")


def _saved(trial: "Trial", folder: Path, write: bool, again: list[str]) -> dict[str, Any]:
    problem, picture = trial.instance.problem, None
    record = {
        "kind": trial.kind,
        "message": trial.message,
        "transitions": len(problem.system.net.transitions),
        "trace": problem.trace,
        "optimal_cost": cost_to_json(trial.instance.optimal_cost),
        "optimal_moves": [move._asdict() for move in trial.optimal],
        "moves": None if trial.given is None else [move._asdict() for move in trial.given],
    }
    try:
        if write:
            formats.write_instance(trial.instance, folder, overwrite=True)
            system, best = problem.system, _result(trial, trial.optimal)
            content = drawing.net_to_dot(system.net, system.initial, system.final, best)
            picture = folder / "optimal.dot"
            with suppress(InputError):  # without Graphviz
                content, picture = drawing.to_svg(content, 10), folder / "optimal.svg"
            write_whole(picture, content)
    except InputError as error:  # the failure matters more than its folder
        shell.note(f"warning: {error}")
        return record | {"folder": None, "drawing": None, "replay": None}
    replay = shlex.join([*again, "--replay", str(folder)])
    return record | {"folder": str(folder), "drawing": picture and str(picture), "replay": replay}


def _shown(trial: "Trial", failure: dict[str, Any]) -> Iterator[str]:
    system, page = trial.instance.problem.system, session.page(whole=True)
    yield from ("", escape.terminal(f"{trial.kind.capitalize()}: {trial.message}"))
    arcs = [
        (t.id, f"{t.label or rows.SILENT}: {dict(t.preset)} -> {dict(t.postset)}")
        for t in system.net.transitions
    ]
    yield from plain.facts([*arcs, ("markings", f"{dict(system.initial)} to {dict(system.final)}")])
    if any(vars(costs := trial.instance.problem.costs).values()):
        yield from plain.facts([("costs", repr(costs))])
    if trial.given is not None:
        yield from plain.claimed_alignment(_result(trial, trial.given), page)
    yield f"An optimal alignment, of cost {trial.instance.optimal_cost}"
    yield from plain.alignment(_result(trial, trial.optimal), page)
    yield from plain.facts((key, failure[key]) for key in ("drawing", "replay") if failure[key])
