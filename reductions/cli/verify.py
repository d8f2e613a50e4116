"""`reductions verify`."""

import shlex
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from reductions.families import Family, find_family
from reductions.family_verifier import verify_family
from reductions.registry import AS_PRINTED, REDUCTIONS, find
from reductions.verifier import CASES, Finding, Report, verify
from satalign.cli import shell
from satalign.cli.options import JsonOption, text
from satalign.errors import InputError
from satalign.views import escape


def command(
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="[NAME]...",
            help="Reductions, families, FILE.py:NAME, or chains joined by +.",
        ),
    ] = None,
    as_printed: Annotated[
        bool, Option("--as-printed", help="Run the paper's literal constructions.")
    ] = False,
    cases: Annotated[
        int, Option(metavar="N", min=0, help="Random sources for each, after all tiny ones.")
    ] = CASES,
    seed: Annotated[int, Option(metavar="S", help="The seed of the random sources.")] = 0,
    source: Annotated[Path | None, text("FILE", "Try this one source, and no others.")] = None,
    save_to: Annotated[
        Path, Option(metavar="FOLDER", help="Where to save counterexamples.")
    ] = Path("counterexamples"),
    json: JsonOption = False,
) -> None:
    """Attack reductions with small sources, and shrink any counterexample.

    The status is 1 if there is a counterexample, else 3 if a check stayed undecided.
    """
    if source is not None and len(names or ()) != 1:
        raise InputError("--source needs exactly one NAME")
    chosen = dict.fromkeys(names or (AS_PRINTED if as_printed else REDUCTIONS))
    rules = [_family(name) or find(name, as_printed=as_printed) for name in chosen]
    flags = [*(["--as-printed"] if as_printed else []), *([f"--seed={seed}"] if seed else [])]
    records = []
    for name, rule in zip(chosen, rules, strict=True):
        if isinstance(rule, Family):
            if source is not None:
                raise InputError("--source is for a reduction, and not for a family")
            records.append(_record(report := verify_family(rule, seed=seed), None, [name]))
        else:
            sources = None if source is None else [rule.takes.read(source)]
            report = verify(rule, cases=cases, seed=seed, sources=sources)
            records.append(_record(report, save_to, [name, *flags]))
        if not json:
            _print(report, records[-1])
    statuses = {record["status"] for record in records}
    if json:
        passed = statuses == {"passed"}
        shell.print_json(
            {"passed": passed, "as_printed": as_printed, "seed": seed, "reductions": records}
        )
    if "failed" in statuses:
        raise typer.Exit(shell.Status.CHECK_FAILED)
    if "undecided" in statuses:
        raise typer.Exit(shell.Status.UNPROVED)


def _family(name: str) -> Family | None:
    with suppress(InputError):  # then it is a reduction, or looking that up names the fault
        return find_family(name)
    return None


def _record(report: Report, folder: Path | None, flags: list[str]) -> dict[str, Any]:
    def saved(finding: Finding) -> dict[str, Any]:
        record = {"check": finding.check, "message": finding.message, "source": finding.data}
        if folder is None:  # a family's instance needs no file
            asked = [f"--{key}={value}" for key, value in finding.data.items()]
            again = ["reductions", "generate", *flags, *asked, "--out=instance"]
            return record | {"file": None, "replay": shlex.join(again)}
        try:
            path = str(finding.save(folder))
        except InputError as error:  # the finding matters more than its file
            shell.note(f"warning: {error}")
            return record | {"file": None, "replay": None}
        replay = ["reductions", "verify", *flags, "--source", path]
        return record | {"file": path, "replay": shlex.join(replay)}

    return {
        "name": report.name,
        "status": report.status,
        "sources": report.yes + report.no,
        **{
            count: getattr(report, count)
            for count in ("yes", "no", "tiny", "skipped", "stretched", "renamed")
        },
        "counterexamples": list(map(saved, report.counterexamples)),
        "undecided": list(map(saved, report.undecided)),
    }


def _print(report: Report, record: dict[str, Any]) -> None:
    skipped = f"; {report.skipped} more were too hard to decide" if report.skipped else ""
    lines = [report.headline() + skipped]
    findings = (*report.counterexamples, *report.undecided)
    for finding, entry in zip(
        findings, record["counterexamples"] + record["undecided"], strict=True
    ):
        lines += (f"  {line}" for line in str(finding).split("\n"))
        lines += [f"    replay: {entry['replay']}"] if entry["replay"] else []
    print(*map(escape.terminal, lines), sep="\n", flush=True)
