"""`satalign encode`."""

from pathlib import Path
from typing import Annotated

import typer

from satalign import formats
from satalign.cli import options, shell
from satalign.errors import CheckError, InputError


def command(
    folder: options.FolderArgument,
    *,
    format: Annotated[str, options.text("NAME", "One of cnf, wcnf, wcnf-legacy, smt2, lp.")],
    out: Annotated[Path, options.text("FILE", "Where to write the formula.")],
    bound: Annotated[
        int | None, options.text("N", "Allow N rounds of model moves per gap, enough or not.")
    ] = None,
    proof: Annotated[
        Path | None, options.text("FILE", "For cnf: also refute the formula, and write DRAT.")
    ] = None,
    timeout: Annotated[float | None, options.text("SECONDS", "The time limit of --proof.")] = None,
) -> None:
    """Write an instance as a formula that is satisfiable exactly when its answer is yes.

    WCNF leaves the threshold out: its optimum is the least cost. wcnf is the form of 2022.
    """
    from satalign import exports

    if proof is not None and format != "cnf":
        raise InputError("--proof needs --format cnf")
    if timeout is not None and (proof is None or not timeout > 0):
        raise InputError("--timeout needs --proof, and a positive number of seconds")
    inputs = [folder / name for name in ("model.pnml", "log.xes", "instance.json")]
    options.check_output(out, *inputs)
    instance = formats.read_instance(folder)
    if proof is None:
        exports.encode(instance, out, format=format, bound=bound)
        return
    options.check_output(proof, *inputs)
    if proof.resolve() == out.resolve():
        raise InputError("--proof and --out must name different files")
    refuted = exports.write_proof(instance, out, proof, bound=bound, timeout=timeout)
    if refuted is None:
        shell.note("a limit stopped the solver, so no proof was written")
        raise typer.Exit(shell.Status.UNPROVED)
    if not refuted:
        raise CheckError("the formula is satisfiable: the answer is yes, so there is no proof")
