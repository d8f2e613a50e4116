"""`reductions generate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reductions.families import generate, generate_log
from satalign import formats
from satalign.cli.options import text
from satalign.errors import InputError
from satalign.formats.pair import write_pair
from satalign.views import escape


class Answer(StrEnum):
    YES = "yes"
    NO = "no"


def command(
    family: Annotated[
        str, Argument(metavar="FAMILY", help="One in `reductions list`, or FILE.py:NAME.")
    ],
    size: Annotated[int, text("N", "What it counts depends on the family.")],
    out: Annotated[Path, text("FOLDER", "Where to write the instance.")],
    answer: Annotated[
        Answer | None, text("yes|no", "Is there an alignment within the threshold?")
    ] = None,
    traces: Annotated[
        int | None, text("K", "In place of --answer: a log of K traces with known optimal costs.")
    ] = None,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same bytes.")] = 0,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace an instance that is in the folder.")
    ] = False,
) -> None:
    """Write an instance folder whose answer is known, or a model and a log."""
    if (answer is None) == (traces is None):
        raise InputError("give either --answer yes|no, or --traces K for a log")
    if traces is not None:
        log = generate_log(family, size, traces, seed)
        write_pair(*log, out, overwrite=overwrite)
        print(f"wrote {escape.terminal(str(out))}")
        print(f"  transitions: {len(log.system.net.transitions)}, traces: {traces}")
        print(f"  optimal costs: {min(log.costs)} to {max(log.costs)}")
        return
    instance = generate(family, size, answer is Answer.YES, seed)
    formats.write_instance(instance, out, overwrite=overwrite)
    problem = instance.problem
    print(f"wrote {escape.terminal(str(out))}")
    print(f"  transitions: {len(problem.system.net.transitions)}, events: {len(problem.trace)}")
    print(f"  cost at most {problem.threshold}: {answer}")
