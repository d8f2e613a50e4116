"""`reductions generate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reductions.families import generate
from satalign import formats
from satalign.cli.options import text
from satalign.views import escape


class Answer(StrEnum):
    YES = "yes"
    NO = "no"


def command(
    family: Annotated[str, Argument(metavar="FAMILY", help="One of those in `reductions list`.")],
    size: Annotated[int, text("N", "What it counts depends on the family.")],
    answer: Annotated[Answer, text("yes|no", "Is there an alignment within the threshold?")],
    out: Annotated[Path, text("FOLDER", "Where to write the instance.")],
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same bytes.")] = 0,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace an instance that is in the folder.")
    ] = False,
) -> None:
    """Write an instance folder whose answer is known."""
    instance = generate(family, size, answer is Answer.YES, seed)
    formats.write_instance(instance, out, overwrite=overwrite)
    problem = instance.problem
    print(f"wrote {escape.terminal(str(out))}")
    print(f"  transitions: {len(problem.system.net.transitions)}, events: {len(problem.trace)}")
    print(f"  cost at most {problem.threshold}: {answer}")
