"""Modules that the manual of an earlier release showed stay importable under their old names."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each old name, with the modules that now have its contents.
MOVED = {
    "satalign.analysis.classify": ("satalign.analysis.classes.classification", "satalign.analyse"),
    "satalign.analysis.shortest": ("satalign.analysis.shortening", "satalign.analyse"),
    "satalign.engines.relaxation": ("satalign.bounds.relaxation",),
    "satalign.engines.table": ("satalign.engines.graph.table",),
}


class _Finder:
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name in MOVED[module.__name__]:
            names = vars(import_module(name)).items()
            vars(module).update(pair for pair in names if not pair[0].startswith("_"))


def install() -> None:
    sys.meta_path.append(_Finder())
