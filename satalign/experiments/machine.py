"""What a run ran on."""

import os
import platform
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from satalign.imports import load
from satalign.version import __version__


def hardware() -> dict[str, object]:
    cpu = platform.machine()
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        cpu = next((x.partition(":")[2].strip() for x in lines if x.startswith("model name")), cpu)
    return {
        "cpu": cpu,
        "cores": os.cpu_count(),
        "memory_mb": psutil.virtual_memory().total >> 20,
        "system": f"{platform.system()} {platform.machine()}",
    }


def versions(packages: Iterable[str]) -> dict[str, str | None]:
    found = {package: package_version(package) for package in packages}
    return {"satalign": __version__, "python": platform.python_version(), **found}


def package_version(package: str) -> str | None:
    metadata = load("importlib.metadata")
    try:
        return str(metadata.version(package))
    except metadata.PackageNotFoundError:
        return None
