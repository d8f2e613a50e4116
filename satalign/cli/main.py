"""Collect the commands."""

import gc
import importlib
import pkgutil
import sys

import typer

from satalign.cli import commands, shell


def build_app(wanted: str | None = None) -> typer.Typer:
    """The app with all commands; or, for a quick start, with only the one that is wanted."""
    app = shell.new_app("satalign", "Optimal alignments between event logs and process models.")
    modules = {m.name.replace("_", "-"): m.name for m in pkgutil.iter_modules(commands.__path__)}
    for name in [wanted] if wanted in modules else modules:
        module = importlib.import_module(f"{commands.__name__}.{modules[name]}")
        app.command(name)(module.command)
    return app


def main() -> None:
    # Results hold no cycles, and scanning them as they pile up took a fifth of a quick log's time.
    gc.set_threshold(20_000)
    try:
        app = build_app(sys.argv[1] if len(sys.argv) > 1 else None)
    except KeyboardInterrupt:
        sys.exit(shell.Status.INTERRUPTED)
    shell.run(app)
