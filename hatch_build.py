"""Compile each module that has a .pxd file. Without a compiler, the same source is interpreted."""

import os
import shutil
import sys
import tempfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

DIRECTIVES = {
    "annotation_typing": False,  # the annotations are for mypy, and the C types are in the .pxd
    "boundscheck": False,
    "initializedcheck": False,
    "language_level": 3,
    "overflowcheck": True,  # so that no bound rests on a number that has wrapped around
    "wraparound": False,
}


def compile_modules(root: Path, folder: Path) -> dict[Path, Path]:
    """Build in `folder`, and map each library to its place in the package."""
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension

    sources = [path.with_suffix(".py").relative_to(root) for path in root.glob("satalign/**/*.pxd")]
    extensions = [Extension(".".join(s.with_suffix("").parts), [str(s)]) for s in sorted(sources)]
    modules = cythonize(
        extensions, build_dir=str(folder), compiler_directives=DIRECTIVES, quiet=True
    )
    build: Any = Distribution({"ext_modules": modules}).get_command_obj("build_ext")
    build.build_lib = build.build_temp = str(folder)
    build.ensure_finalized()
    build.run()
    return {Path(path): Path(path).relative_to(folder) for path in build.get_outputs()}


class CompileHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root, self._folder = Path(self.root), Path(tempfile.mkdtemp())
        if version == "editable":  # an old library would hide the present source
            for types in root.glob("satalign/**/*.pxd"):
                types.with_suffix(EXTENSION_SUFFIXES[0]).unlink(missing_ok=True)
        if os.environ.get("SATALIGN_NO_COMPILE"):
            return
        try:
            libraries = compile_modules(root, self._folder)
        except Exception as error:
            print(
                f"satalign: the search is not compiled, and will be slow: {error}", file=sys.stderr
            )
            return
        build_data.update(pure_python=False, infer_tag=True)
        for library, place in libraries.items():
            if version == "editable":
                shutil.copy(library, root / place)
            else:
                build_data["force_include"][str(library)] = place.as_posix()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
