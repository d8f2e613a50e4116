"""`satalign report`"""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from satalign.cli.options import text
from satalign.cli.shell import Status, note
from satalign.errors import InputError


def command(
    store: Annotated[list[Path], Argument(metavar="RESULTS.jsonl...", help="What `bench` wrote.")],
    out: Annotated[Path, text("REPORT.html", "The page to write.")],
    title: Annotated[str | None, text("TEXT", "The heading of the page.")] = None,
    export: Annotated[
        Path | None, text("FOLDER", "Also write the tables as CSV and LaTeX, and each plot.")
    ] = None,
    figures: Annotated[
        str, Option(metavar="svg|pdf", help="The format of exported plots.")
    ] = "svg",
    no_titles: Annotated[bool, Option("--no-titles", help="Export plots without titles.")] = False,
) -> None:
    """Show the results of an experiment as one HTML page."""
    from satalign.experiments import read_results, write_report

    results = read_results(*store)
    if out.exists() and any(map(out.samefile, store)):
        raise InputError(f"{out}: the report would overwrite the results")
    if figures != "svg" and export is None:
        raise InputError("--figures needs a folder: add --export FOLDER")
    write_report(
        results,
        out,
        title=title or ", ".join(path.stem for path in store),
        export=export,
        figure_format=figures,
        figure_titles=not no_titles,
    )
    conclude(results)


def conclude(results: Any) -> None:
    """Print the summary, and fail if any answer is wrong."""
    print(results.summary())
    for record in results.wrong:
        note(f"WRONG: {record.engine} on {record.instance}: {record.message}")
    if results.wrong:
        raise typer.Exit(Status.CHECK_FAILED)
