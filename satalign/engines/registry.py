"""Engines by name. Each is imported only when it is used."""

from satalign.engines.interface import Engine
from satalign.errors import InputError
from satalign.imports import load

ENGINES = ("auto", "sat", "smt", "search", "ilp", "graph", "tree")
# `auto` asks the second group only if none of the first settles the trace in polynomial time.
PORTFOLIO = (("graph", "tree"), ("search", "sat", "ilp", "smt"))


def engine_class(name: str) -> type[Engine]:
    if name not in ENGINES:
        raise InputError(f"unknown engine {name!r}; choose one of {', '.join(ENGINES)}")
    engine: type[Engine] = getattr(load(f"satalign.engines.{name}"), f"{name.title()}Engine")
    return engine
