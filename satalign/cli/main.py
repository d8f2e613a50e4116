"""Collect the commands."""

import importlib
import pkgutil

import typer

from satalign.cli import commands

app = typer.Typer(help="Optimal alignments between event logs and process models.")
for module in pkgutil.iter_modules(commands.__path__):
    command = importlib.import_module(f"{commands.__name__}.{module.name}").command
    app.command(module.name.replace("_", "-"))(command)


def main() -> None:
    app()
