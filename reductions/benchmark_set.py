"""Many generated instances as formulas, with a manifest of their answers, sizes and checksums."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from reductions.families.family import Family
from satalign.errors import InputError
from satalign.formats.files import write_whole
from satalign.imports import load
from satalign.model import Instance
from satalign.model.costs import cost_to_json
from satalign.version import __version__

PACKINGS = ("gz", "xz")
_SUFFIXES = {"wcnf-legacy": "legacy.wcnf"}


class Choice(NamedTuple):
    family: Family
    size: int
    answer: bool
    seed: int

    def __str__(self) -> str:
        return f"{self.family.name}-{self.size:04}-{'yes' if self.answer else 'no'}-{self.seed}"


def choose(
    families: Iterable[Family], sizes: Sequence[int], answers: Sequence[bool], seeds: Sequence[int]
) -> list[Choice]:
    """Every combination. Without `sizes`, those that each family lists."""
    return [
        Choice(family, *rest)
        for family in families
        for rest in dict.fromkeys(product(sizes or family.sizes, answers, seeds))
    ]


def export(
    choices: Iterable[Choice],
    formats: Sequence[str],
    folder: Path,
    *,
    packing: str | None = None,
    progress: Callable[[], object] = lambda: None,
) -> dict[str, Any]:
    """Write the files and `manifest.json`, which is returned. Even if cut short, it is true."""
    exports = load("satalign.exports.api")
    for format in set(formats).difference(exports.FORMATS):
        raise InputError(f"unknown format {format!r}; choose among {', '.join(exports.FORMATS)}")
    if packing not in (None, *PACKINGS):
        raise InputError(f"unknown packing {packing!r}; choose {' or '.join(PACKINGS)}")
    manifest: dict[str, Any] = {"format": 1, "version": __version__, "files": [], "skipped": []}
    try:
        for choice in choices:
            asked = {"family": choice.family.name, "size": choice.size}
            asked |= {"answer": choice.answer, "seed": choice.seed}
            instance = None
            for format in dict.fromkeys(formats):
                name = ".".join(filter(None, [str(choice), _SUFFIXES.get(format, format), packing]))
                try:
                    instance = instance or choice.family.generate(*choice[1:])
                    exports.encode(instance, folder / name, format=format)
                except InputError as error:
                    manifest["skipped"].append(asked | {"format": format, "reason": str(error)})
                else:
                    facts = _facts(instance, folder / name)
                    manifest["files"].append({"file": name, "format": format} | asked | facts)
            progress()
    finally:
        write_whole(folder / "manifest.json", json.dumps(manifest, indent=1) + "\n")
    return manifest


def _facts(instance: Instance, path: Path) -> dict[str, object]:
    problem = instance.problem
    with path.open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    return {
        "threshold": cost_to_json(problem.threshold),
        "optimal_cost": cost_to_json(instance.optimal_cost),
        "places": len(problem.system.net.places),
        "transitions": len(problem.system.net.transitions),
        "events": len(problem.trace),
        "bytes": path.stat().st_size,
        "sha256": checksum,
    }
