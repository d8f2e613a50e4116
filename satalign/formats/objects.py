"""Models and logs given as Python objects."""

from typing import Any

from satalign.errors import InputError
from satalign.model import AcceptingSystem, Log, Tree, tree_to_system


def as_system(model: object) -> AcceptingSystem:
    """The accepting system of a model."""
    if isinstance(model, AcceptingSystem):
        return model
    if isinstance(model, Tree):
        return tree_to_system(model)
    raise InputError(f"a {type(model).__name__} is not a model")


def as_log(log: Any) -> Log:
    """The log of some traces."""
    return log if isinstance(log, Log) else Log.from_traces(log)
