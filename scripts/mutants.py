"""Measure the verifier: how many mutants of the reductions does it catch?

Cosmic Ray makes the mutants. One counts only if it changes a target on some sample source, so
faults of the witness maps and of the claims are left out. No file is changed.
"""

import hashlib
import json
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from difflib import ndiff
from importlib.machinery import SourceFileLoader
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from cosmic_ray import ast, mutating, plugins

from satalign.errors import NotApplicableError
from satalign.processes.sandbox import Sandbox, StoppedError
from satalign.processes.stopwatch import Stopwatch

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("reductions/rules", "reductions/turing")
SOURCES = 20  # random ones, for each reduction
# The first two need arguments. The others mostly give type errors, which any check catches.
LEFT_OUT = ("VariableReplacer", "VariableInserter", "Shift", "_Bit", "_Pow", "_Is", "_Div")

Samples = dict[str, list[Any]]


def sites() -> Iterator[tuple[Path, Any, int]]:
    """Each file, operator and occurrence."""
    names = [n for n in plugins.operator_names() if not any(word in n for word in LEFT_OUT)]
    operators = [plugins.get_operator(name)() for name in names]
    for path in sorted(path for folder in FOLDERS for path in (ROOT / folder).glob("*.py")):
        nodes = list(ast.ast_nodes(ast.get_ast(path.read_text())))
        for operator in operators:
            count = sum(1 for node in nodes for _ in operator.mutation_positions(node))
            yield from ((path, operator, occurrence) for occurrence in range(count))


def targets(samples: Samples) -> dict[str, str]:
    """A digest of each reduction's targets."""
    from reductions.registry import REDUCTIONS

    digests = {}
    for name, rule in REDUCTIONS.items():
        try:
            sources = (rule.takes.from_json(data, Path()) for data in samples[name])
            made: object = [rule.gives.to_json(rule(source).target()) for source in sources]
        except Exception as error:
            made = type(error).__name__
        digests[name] = hashlib.sha256(json.dumps(made, default=str).encode()).hexdigest()
    return digests


def original(*_: object) -> tuple[Samples, dict[str, str]]:
    from reductions.registry import REDUCTIONS

    samples: Samples = {}
    for name, rule in REDUCTIONS.items():
        rng, samples[name] = Random(0), []
        for source in (rule.takes.random(rng) for _ in range(20 * SOURCES)):
            with suppress(NotApplicableError):
                rule.takes.admit(source)
                samples[name].append(rule.takes.to_json(source))
            if len(samples[name]) == SOURCES:
                break
    return samples, targets(samples)


def judge(watch: Stopwatch, mutant: tuple[Path, str, Samples, dict[str, str]]) -> str:
    """This runs in a new child, which has not imported the reductions yet."""
    path, code, samples, before = mutant
    get_code = SourceFileLoader.get_code

    def mutated(loader: SourceFileLoader, fullname: str) -> Any:
        same = Path(loader.path) == path
        return compile(code, path, "exec") if same else get_code(loader, fullname)

    SourceFileLoader.get_code = mutated  # type: ignore[method-assign,assignment]
    watch.resume()
    try:
        from reductions import verify
    except Exception:
        return "does not import"
    changed = [name for name, digest in targets(samples).items() if digest != before[name]]
    if not changed:
        return "changes no target"
    return "killed" if any(verify(name).status != "passed" for name in changed) else "survived"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, metavar="N", help="default: all mutants")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=30, metavar="SECONDS")
    options = parser.parse_args()
    sys.path.insert(0, str(ROOT))
    with Sandbox(original, 60, 1 << 31) as box:
        baseline = box.call(None)
    every, counts = list(sites()), Counter[str]()
    Random(options.seed).shuffle(every)
    for path, operator, occurrence in islice(every, options.sample):
        code = mutating.mutate_code(path.read_text(), operator, occurrence)
        with Sandbox(judge, options.timeout, 1 << 31) as box:
            try:
                verdict = box.call((path, code, *baseline))
            except StoppedError as end:
                verdict = "past a limit" if end.limit else "crashes the verifier"
        counts[verdict] += 1
        print(f"{verdict}: {path.relative_to(ROOT)}", flush=True)
        if verdict not in ("killed", "changes no target", "does not import"):
            lines = ndiff(path.read_text().splitlines(), code.splitlines())
            print(*(f"  {line}" for line in lines if line[0] in "+-"), sep="\n", flush=True)
    print(f"Of {len(every)} mutants, {counts.total()} were tried: {dict(counts)}")


if __name__ == "__main__":
    main()
