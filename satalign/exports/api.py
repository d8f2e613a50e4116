"""Write a problem as a formula, read a solver's answer to it, or refute it with a proof."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import chain, zip_longest

from satalign.checker import Checker, check
from satalign.deadline import Deadline, ExhaustedError
from satalign.engines.interface import Settings
from satalign.errors import InputError
from satalign.exports.clauses import CnfExport, LegacyWcnfExport, WcnfExport
from satalign.exports.interface import Export, Question
from satalign.exports.programs import LpExport
from satalign.exports.smt2 import smt_export
from satalign.formats.decoding import FilePath
from satalign.formats.files import read_text, write_lines
from satalign.formats.notes import quote, reading
from satalign.imports import load
from satalign.model import Align, Alignment, Instance
from satalign.processes.calls import run_in_child
from satalign.version import __version__

_EXPORTS: dict[str, Callable[[Question], Export]] = {
    "cnf": CnfExport,
    "wcnf": WcnfExport,
    "wcnf-legacy": LegacyWcnfExport,
    "smt2": smt_export,
    "lp": LpExport,
}
FORMATS = tuple(_EXPORTS)

_STAMP = re.compile(r"\S satalign-formula 1 format=(\S+) bound=(complete|[0-9]{1,18})")
_WIDTH = 200


def encode(
    instance: Instance | Align, path: FilePath, *, format: str, bound: int | None = None
) -> str | None:
    """Write a formula that is satisfiable exactly when the answer is yes, and return the reason.

    With a `bound` on the rounds of model moves per gap, the formula may miss alignments; the
    reason is then `None`. For WCNF, a yes is an optimum within the threshold.
    """
    export = _export(instance, format, bound)
    _write(export, instance, format, path)
    return export.proof


def decode(instance: Instance | Align, formula: FilePath, answer: FilePath) -> Alignment | None:
    """Turn a solver's output for a file from `encode` into an alignment that has been replayed.

    Returns `None` if the solver found no solution, and raises `CheckError` for a wrong one.
    """
    first, *rest = read_text(formula).splitlines()
    output = read_text(answer)
    with reading(formula):
        if not (stamp := _STAMP.fullmatch(first.strip())):
            raise InputError("its first line is not the header that `satalign encode` writes")
        export = _export(instance, stamp[1], None if stamp[2] == "complete" else int(stamp[2]))
        body = (line for line in rest if line and not line.startswith(export.comment))
        if any(ours != theirs for ours, theirs in zip_longest(export.lines(), body)):
            raise InputError(
                "it is not this instance's formula, or another version wrote it; encode it again"
            )
    with reading(answer):
        moves = export.moves(output)
    problem = export.question.problem
    if moves is not None and isinstance(export, WcnfExport):  # which ignores the threshold
        Checker(problem.system, problem.costs).cost(problem.trace, moves)
    elif moves is not None:
        check(problem, moves)
    return moves


def write_proof(
    instance: Instance | Align,
    formula: FilePath,
    proof: FilePath,
    *,
    bound: int | None = None,
    timeout: float | None = None,
) -> bool | None:
    """Write the CNF formula, and a DRAT proof that it is unsatisfiable if it is.

    Returns whether it is, or `None` if the solver ran out of time or room.
    """
    deadline = Deadline(timeout)
    export = _export(instance, "cnf", bound)
    assert isinstance(export, CnfExport)
    _write(export, instance, "cnf", formula)
    refute = partial(load("satalign.solvers.pysat").refute, export.cnf.clauses)
    try:
        steps = run_in_child(refute, deadline)
    except ExhaustedError:
        return None
    if steps is not None:
        # A solver that meets the conflict while it reads the clauses may not log the empty one.
        write_lines(proof, steps if "0" in steps else [*steps, "0"])
    return steps is not None


def _export(instance: Instance | Align, format: str, bound: int | None) -> Export:
    if format not in _EXPORTS:
        raise InputError(f"unknown format {quote(format)}; choose one of {', '.join(FORMATS)}")
    problem = instance.problem if isinstance(instance, Instance) else instance
    return _EXPORTS[format](Question(problem, Settings(bound=bound).bound))


def _write(export: Export, instance: Instance | Align, format: str, path: FilePath) -> None:
    origin = instance.origin if isinstance(instance, Instance) else {}
    comments = (
        f"{export.comment} {text[start : start + _WIDTH]}"
        for text in _header(export, format, origin)
        for start in range(0, len(text), _WIDTH)
    )
    write_lines(path, chain(comments, export.lines()))


def _header(export: Export, format: str, origin: Mapping[str, object]) -> Iterator[str]:
    """Users' text is quoted as JSON, which is printable ASCII and so cannot end a comment."""
    problem, bound = export.question.problem, export.question.bound
    net = problem.system.net
    yield f"satalign-formula 1 format={format} bound={'complete' if bound is None else bound}"
    yield f"Written by satalign {__version__}."
    yield f"Origin: {json.dumps(dict(origin), sort_keys=True, default=str)}"
    sizes = len(net.places), len(net.transitions), len(problem.trace)
    yield "Places: {}. Transitions: {}. Events: {}.".format(*sizes)
    question = f"an alignment of cost at most {problem.threshold}"
    if export.proof is None:
        yield f"INCOMPLETE: the user's bound of {bound} rounds per gap is not proved to be enough."
        yield f"{export.yes()} only if there is {question}. The converse may fail."
    else:
        yield f"{export.yes()} exactly when there is {question}."
        yield f"Complete: {export.proof}."
    yield from export.legend()
