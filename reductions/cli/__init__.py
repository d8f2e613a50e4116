"""The `reductions` command."""

import typer

from reductions.cli import apply, export, generate, listing, verify
from satalign.cli import shell


def build_app() -> typer.Typer:
    app = shell.new_app("reductions", "Run, verify and use the hardness proofs for alignments.")
    app.command("list")(listing.command)
    app.command("apply")(apply.command)
    app.command("verify")(verify.command)
    app.command("generate")(generate.command)
    app.command("export")(export.command)
    return app


def main() -> None:
    shell.run(build_app())
