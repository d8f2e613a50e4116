"""`satalign classify`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from satalign.analyse import classify
from satalign.analysis.classes.classification import PROPERTIES, STATE_LIMIT, Classification
from satalign.cli import options, session, shell
from satalign.views import escape, text

_MARGIN = " " * 28


@options.grouped
def command(
    model: options.ModelArgument,
    *,
    limit: Annotated[
        int, typer.Option(metavar="N", min=0, help="The most markings to explore.")
    ] = STATE_LIMIT,
    as_json: options.JsonOption = False,
    whole: Annotated[bool, typer.Option("--all", help="Print witnesses in full.")] = False,
    reading: options.ModelReading,
) -> None:
    """Tell which classes a model is in, and how hard they are to align with.

    Each yes names its argument, and each no has a witness.
    """
    found = classify(options.load_net(model, reading), limit=limit)
    if as_json:
        shell.print_json(found.to_json())
    else:
        session.show(map(escape.terminal, _lines(found, session.page(whole))))
    if found.undecided:
        shell.note(f"undecided within the state limit: {', '.join(found.undecided)}; see --limit")
        raise typer.Exit(shell.Status.UNPROVED)


def _lines(found: Classification, page: text.Page) -> Iterator[str]:
    document = found.to_json()
    yield ", ".join(f"{n}: {document[n]:,}" for n in ("places", "transitions", "silent", "arcs"))
    yield "Structure"
    for name in PROPERTIES:
        if name == "bounded":
            yield "Behaviour"
            yield f"  {'bound':<15}{_bound(found)}"
        holds, reason, witness = found.verdict(name)
        if not name.endswith("_system"):  # the same as the net's
            answer = {True: "yes", False: "no", None: "undecided"}[holds]
            yield f"  {name.replace('_', ' '):<15}{answer:<11}{reason}"
        if witness is not None and not holds:
            yield from _evidence(witness.to_json(), page)
    for problem, rows in found.complexity.items():
        yield f"{problem.title()}, in the worst case"
        for row in rows:
            yield f"  {row.complexity} on {row.model_class}{f' ({row.note})' if row.note else ''}"


def _bound(found: Classification) -> str:
    if found.bound is not None:
        return f"{found.bound:,}"
    return "none" if found.properties["bounded"] is False else "undecided"


def _evidence(witness: dict[str, Any], page: text.Page) -> Iterator[str]:
    """What the reason does not already say."""
    lists = {
        "nodes": witness.get("nodes") if witness["kind"] in ("cycle", "sinks") else None,
        "after": witness.get("sequence"),
        "repeat": witness.get("cycle"),
        "siphon": witness.get("siphon"),
        "trap": witness.get("trap"),
        "weights": [f"{node}:{weight}" for node, weight in witness.get("weights", {}).items()],
    }
    narrow = text.Page(max(40, page.width - len(_MARGIN)), whole=page.whole)
    for title, items in lists.items():
        if items:
            yield from (_MARGIN + line[2:] for line in text.names(title, items, narrow))
