"""The arguments and options that commands share, and the loading of MODEL LOG | FOLDER."""

import csv
import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

from satalign import formats
from satalign.aligner import Options
from satalign.engines.interface import Settings
from satalign.engines.registry import ENGINES
from satalign.errors import InputError
from satalign.model import STANDARD, AcceptingSystem, Costs, Instance, Log, Trace


def text(metavar: str, help: str, *names: str) -> Any:
    """An option that takes a value."""
    return Option(*names, metavar=metavar, help=help, show_default=False)


ModelArgument = Annotated[
    str,
    Argument(
        metavar="MODEL", help="A PNML, PTML or POWL file, a tree string, or an instance folder."
    ),
]
LogArgument = Annotated[
    Path | None, Argument(metavar="[LOG]", help="An XES or CSV file, plain or gzipped.")
]
FolderArgument = Annotated[Path, Argument(metavar="FOLDER", help="An instance folder.")]
TraceOption = Annotated[
    str | None, text("A,B,C", "One trace, in place of LOG. Double quotes keep a comma in a label.")
]
CostsOption = Annotated[Path | None, text("FILE", "The costs of moves, as JSON.")]
WithinOption = Annotated[
    str | None, text("K", "Only decide if the cost can be K or less.", "--within", "--threshold")
]
JobsOption = Annotated[int, Option(metavar="N", min=1, help="The number of worker processes.")]
JsonOption = Annotated[bool, Option("--json", help="Print JSON.")]


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Turn each parameter whose type is a dataclass into one option for each of its fields."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += inspect.signature(groups[name]).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def flat(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{f.name: values.pop(f.name) for f in fields(group)})
        command(**values)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])
    vars(flat)["__signature__"] = signature
    flat.__annotations__ = {p.name: p.annotation for p in parameters}
    return flat


@dataclass(frozen=True)
class Solving:
    """Which engine runs, and how."""

    engine: Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(ENGINES)}.")] = "auto"
    timeout: Annotated[float | None, text("SECONDS", "The time limit for each variant.")] = None
    memory: Annotated[int, Option(metavar="MB", help="The memory limit of a search.")] = (
        Settings.memory
    )
    solver: Annotated[str | None, text("NAME", "The SAT solver, by its name in PySAT.")] = None
    bound: Annotated[int | None, text("N", "Fix the bound of the formula.")] = None
    sat_encoding: Annotated[str | None, text("NAME", "The encoding of the sat engine.")] = None

    @property
    def options(self) -> Options:
        return Options(
            solver=self.solver, bound=self.bound, encoding=self.sat_encoding, memory=self.memory
        )


@dataclass(frozen=True)
class _Reading:
    """Each field is a keyword of the reader."""

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that the user gave."""
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class ModelReading(_Reading):
    """How to read MODEL."""

    initial: Annotated[str | None, text("MARKING", "The initial marking, such as p1,p2=3.")] = None
    final: Annotated[str | None, text("MARKING", "The final marking.")] = None
    silent: Annotated[str | None, text("REGEX", "Make the labels that match silent.")] = None
    net: Annotated[str | None, text("ID", "The net to read, if the file has several.")] = None


@dataclass(frozen=True)
class LogReading(_Reading):
    """How to read LOG."""


class Inputs(NamedTuple):
    """`instance` is there if MODEL was a folder, and nothing of its problem was replaced."""

    system: AcceptingSystem
    log: Log
    costs: Costs
    instance: Instance | None


def is_tree_string(model: str) -> bool:
    """A file of that name wins. `os.path`, unlike `Path`, takes a string of any length."""
    return not os.path.lexists(model) and (
        model.strip() in ("tau", "τ") or "'" in model or "(" in model
    )


def load_model(model: str, reading: ModelReading) -> AcceptingSystem:
    if is_tree_string(model):
        return formats.objects.as_system(formats.parse_tree(model))
    if os.path.isdir(model):
        return formats.read_instance(model).problem.system
    return formats.read_model(model, **reading.keywords)


def parse_trace(activities: str) -> Trace:
    return tuple(next(csv.reader([activities], skipinitialspace=True)))
