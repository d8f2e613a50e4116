"""`reductions export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reductions import benchmark_set
from reductions.families import FAMILIES, find_family
from satalign.cli import shell
from satalign.cli.options import numbers, text
from satalign.cli.session import progress_bar
from satalign.errors import InputError
from satalign.views import escape, rows

_ANSWERS = {"yes": [True], "no": [False], "both": [True, False]}


def command(
    families: Annotated[
        list[str], Argument(metavar="FAMILY...", help="Those in `reductions list`, or all.")
    ],
    out: Annotated[Path, text("FOLDER", "Where to write the files and manifest.json.")],
    format: Annotated[
        str, Option(metavar="A,B", help="Among cnf, wcnf, wcnf-legacy, smt2 and lp.")
    ] = "cnf",
    sizes: Annotated[str | None, text("N,M-K", "By default, those that each family lists.")] = None,
    answer: Annotated[str, Option(metavar="yes|no|both", help="Which instances.")] = "both",
    seeds: Annotated[str, Option(metavar="S,T-U", help="Numbers and ranges.")] = "0",
    compress: Annotated[str | None, text("gz|xz", "Pack each file.")] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Write into a folder that is not empty.")
    ] = False,
) -> None:
    """Write a benchmark set: generated instances as formulas, with a manifest of their answers."""
    if answer not in _ANSWERS:
        raise InputError(f"--answer is yes, no or both, not {answer!r}")
    names = dict.fromkeys(n for name in families for n in (FAMILIES if name == "all" else [name]))
    wanted = [] if sizes is None else numbers(sizes, "--sizes")
    choices = benchmark_set.choose(
        map(find_family, names), wanted, _ANSWERS[answer], numbers(seeds, "--seeds")
    )
    if out.exists() and not (out.is_dir() and (overwrite or not any(out.iterdir()))):
        raise InputError(f"{out}: this is not an empty folder; --overwrite writes into it anyway")
    with progress_bar("Exporting", len(choices), "instances") as advance:
        formats = [name.strip() for name in format.split(",")]
        manifest = benchmark_set.export(choices, formats, out, packing=compress, progress=advance)
    for skipped in manifest["skipped"]:
        word = rows.yes_or_no(skipped["answer"])
        shell.note(
            "skipped {family} {size} {0}, seed {seed}, as {format}: {reason}".format(
                word, **skipped
            )
        )
    written = f"{rows.count(len(manifest['files']), 'file')} and manifest.json"
    print(f"wrote {written} to {escape.terminal(str(out))}; skipped {len(manifest['skipped'])}")
    if not manifest["files"]:
        raise InputError("no instance could be exported")
