"""Engines by name. Each is imported only when it is used."""

from satalign.analysis.facts import Facts
from satalign.engines.interface import Engine, Settings
from satalign.errors import InputError
from satalign.imports import load

ENGINES = ("auto", "sat", "smt", "search", "ilp", "graph", "tree")


def create(name: str, facts: Facts, settings: Settings) -> Engine:
    if name not in ENGINES:
        raise InputError(f"unknown engine {name!r}; choose one of {', '.join(ENGINES)}")
    engine: type[Engine] = getattr(load(f"satalign.engines.{name}"), f"{name.title()}Engine")
    return engine(facts, settings)
