"""Late imports of heavy modules, and a stopwatch that leaves their time out."""

import importlib
import sys
import time
from types import ModuleType

_importing = 0.0


def load(module: str) -> ModuleType:
    """Import a module when it is needed: a solver takes longer to load than a log to align."""
    global _importing
    if module in sys.modules:
        return sys.modules[module]
    before, start = _importing, time.perf_counter()
    loaded = importlib.import_module(module)
    _importing = before + time.perf_counter() - start
    return loaded


def clock() -> float:
    """Wall-clock seconds that stand still during `load`."""
    return time.perf_counter() - _importing
