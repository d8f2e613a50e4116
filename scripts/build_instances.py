"""Rebuild instances/ from its manifest, or check that it is what the manifest gives."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reductions.families import generate
from reductions.problem import Search
from reductions.problems.nets import ALIGN
from reductions.registry import find
from satalign import formats
from satalign.formats.files import read_json
from satalign.model import AcceptingSystem, Align, Instance, Log, Net, Transition
from satalign.version import __version__

ROOT = Path(__file__).resolve().parents[1] / "instances"

Writer = Callable[[Path], None]


def system(rows: list[list[Any]]) -> AcceptingSystem:
    return AcceptingSystem(Net(Transition(*row) for row in rows), "init", "final")


def write_example(example: dict[str, Any], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    formats.write_pnml(system(example["net"]), folder / "model.pnml")
    formats.write_xes(Log.from_traces(example["traces"]), folder / "log.xes")


def write_first_figure(example: dict[str, Any], folder: Path) -> None:
    """The first trace of the example is the paper's. The threshold is its optimal cost."""
    asked = (Align(system(example["net"]), example["traces"][0], k) for k in range(sys.maxsize))
    problem = next(question for question in asked if ALIGN.solve(question, Search()) is not None)
    origin = {"source": "the paper's first figure", "reductions": [], "version": __version__}
    instance = Instance(problem, True, problem.threshold, tuple(example["classes"]), origin)
    formats.write_instance(instance, folder, overwrite=True)


def write_figure(figure: dict[str, Any], folder: Path) -> None:
    rule = find(figure["reduction"])
    source = rule.takes.from_json(figure["source"], ROOT)
    answer = rule.takes.solve(source, Search()) is not None
    origin = {"source": figure["source"], "reductions": [rule.name], "version": __version__}
    instance = Instance(
        rule(source).target(), answer, 0 if answer else None, rule.classes(), origin
    )
    formats.write_instance(instance, folder, overwrite=True)


def write_generated(family: str, size: int, answer: bool, seed: int, folder: Path) -> None:
    formats.write_instance(generate(family, size, answer, seed), folder, overwrite=True)


def folders(manifest: dict[str, Any]) -> Iterator[tuple[str, Writer]]:
    """Each folder of the manifest, with the function that writes it."""
    yield "examples", partial(write_example, manifest["example"])
    yield "paper/first-example", partial(write_first_figure, manifest["example"])
    for name, figure in manifest["figures"].items():
        yield f"paper/{name}", partial(write_figure, figure)
    for family, answers in manifest["suite"].items():
        for word, sizes in answers.items():
            for size in sizes:
                write = partial(write_generated, family, size, word == "yes", manifest["seed"])
                yield f"suite/{family}/{size:04}-{word}", write


def content(folder: Path) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in folder.glob("*") if file.is_file()}


def differs(name: str, write: Writer, root: Path) -> bool:
    with TemporaryDirectory() as scratch:
        write(fresh := Path(scratch, "fresh"))
        return content(fresh) != content(root / name)


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 on a change")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only each Nth folder")
    parser.add_argument("--out", type=Path, default=ROOT, metavar="FOLDER")
    options = parser.parse_args()
    if options.every < 1:
        parser.error("--every must be at least 1")
    listed = dict(folders(read_json(ROOT / "manifest.json")))
    faults = []
    for name, write in list(listed.items())[:: options.every]:
        if not options.check:
            write(options.out / name)
        elif differs(name, write, options.out):
            faults.append(f"{name} is not what the manifest gives")
    present = (f.parent.relative_to(options.out) for f in options.out.rglob("instance.json"))
    faults += sorted(f"{p} is not in the manifest" for p in present if p.as_posix() not in listed)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
