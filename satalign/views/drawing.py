"""Nets, alignments and trees as DOT, and as SVG by Graphviz."""

import shutil
import textwrap
from collections.abc import Iterator

from satalign.errors import InputError
from satalign.model import Marking, Net, Operator, Result, Tree
from satalign.processes.programs import run_program
from satalign.views import escape, rows

# ProM's convention: green for synchronous moves, yellow for log moves, purple for model moves.
COLOURS = {"sync": "#b7e4c0", "log": "#ffe08a", "model": "#dcb8f0", "silent": "#d0d0d0"}
_LEGEND = {"sync": "synchronous", "log": "log move", "model": "model move", "silent": "silent"}
_SIGNS = {Operator.SEQUENCE: "→", Operator.CHOICE: "×", Operator.PARALLEL: "∧", Operator.LOOP: "↺"}
_STYLE = (
    'graph [fontname="Helvetica", fontsize=11, pad=0.2, nodesep=0.35, ranksep=0.4]',
    'node [fontname="Helvetica", fontsize=11, style=filled, fillcolor=white]',
    'edge [fontname="Helvetica", fontsize=10, arrowsize=0.7]',
)
_COLUMNS, _LONGEST = 16, 120
_UNUSED = ', color="#a0a0a0"'


def net_to_dot(
    net: Net,
    initial: Marking | None = None,
    final: Marking | None = None,
    result: Result | None = None,
) -> str:
    """A net with its markings. A result colours the transitions, and its rows go beneath."""
    moves = () if result is None else result.moves or ()
    kinds: dict[str, dict[str, None]] = {}
    for move in moves:
        if move.transition is not None:
            kinds.setdefault(move.transition, {})[rows.kind_of(move, net)] = None
    # Nodes are numbered, since DOT cannot spell every id.
    number = {place: f"p{i}" for i, place in enumerate(net.places)}
    lines = ["rankdir=LR"]
    for place, node in number.items():
        lines.append(f"{node} [{_place(place, initial or Marking(), final or Marking())}]")
    for i, t in enumerate(net.transitions):
        faded = _UNUSED if moves and t.id not in kinds else ""
        fill = ":".join(COLOURS[kind] for kind in kinds.get(t.id, ()))
        fill = fill or (COLOURS["silent"] if t.silent and not moves else "white")
        style = "striped" if ":" in fill else "filled"
        name = "τ" if t.label is None else t.label
        # Long ids, such as ProM's, would drown the labels.
        label = escape.dot(*_wrapped(name), *([t.id] if name != t.id and len(t.id) <= 12 else []))
        lines.append(
            f"t{i} [shape=box, width=0.45, label={label}, tooltip={_tooltip(t.id)}, "
            f'style={style}, fillcolor="{fill}"{faded}]'
        )
        arcs = [(f"{number[p]} -> t{i}", weight) for p, weight in t.preset.items()]
        arcs += [(f"t{i} -> {number[p]}", weight) for p, weight in t.postset.items()]
        lines += [f'{arc} [label="{n if n > 1 else ""}"{faded}]' for arc, n in arcs]
    if result is not None:
        lines.append(f"label=<{''.join(_table(result))}>")
    return _graph(lines)


def _place(place: str, initial: Marking, final: Marking) -> str:
    tokens = {0: "", 1: "●"}.get(initial[place], str(initial[place]))
    shape = "doublecircle" if final[place] else "circle"
    wanted = f', xlabel="final: {final[place]}"' if final[place] > 1 else ""
    return (
        f'shape={shape}, width=0.35, margin=0, label="{tokens}", tooltip={_tooltip(place)}{wanted}'
    )


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"


def _wrapped(label: str) -> list[str]:
    return textwrap.wrap(escape.terminal(_short(label)), 24, break_long_words=False)


def _tooltip(id: str) -> str:
    """Graphviz expands a tooltip's backslashes twice."""
    return escape.dot(escape.terminal(_short(id)).replace("\\", "\\\\"))


def _cell(text: str, colour: str | None = None) -> str:
    fill = "" if colour is None else f' BGCOLOR="{colour}"'
    # Even here Graphviz would expand \G.
    safe = escape.html(_short(text)).replace("\\", "\\\\").replace("]", "&#93;")
    return f"<TD{fill}>{safe}</TD>"


def _table(result: Result) -> Iterator[str]:
    columns = rows.columns(result)
    table = '<TABLE BORDER="0" CELLSPACING="2" CELLPADDING="4">'
    yield f'<TABLE BORDER="0"><TR><TD HEIGHT="36" VALIGN="BOTTOM">{rows.verdict(result)}</TD></TR>'
    for start in range(0, len(columns), _COLUMNS):
        yield f"<TR><TD>{table}"
        for row, title in enumerate(rows.ROWS):
            part = columns[start : start + _COLUMNS]
            cells = "".join(_cell(c.cells[row], COLOURS.get(c.kind)) for c in part)
            yield f'<TR><TD ALIGN="RIGHT">{title}</TD>{cells}</TR>'
        yield "</TABLE></TD></TR>"
    legend = "".join(_cell(name, COLOURS[kind]) for kind, name in _LEGEND.items())
    yield f"<TR><TD>{table}<TR>{legend}</TR></TABLE></TD></TR></TABLE>"


def tree_to_dot(tree: Tree) -> str:
    lines = ["ordering=out", "edge [dir=none]"]
    parents: list[int] = []
    for i, node in enumerate(tree.nodes()):
        if node.operator is not None:
            look = (
                f"shape=circle, label={escape.dot(_SIGNS.get(node.operator, node.operator.value))}"
            )
        elif node.label is None:
            look = f'shape=box, label="τ", fillcolor="{COLOURS["silent"]}"'
        else:
            look = f"shape=box, label={escape.dot(*_wrapped(node.label))}"
        lines.append(f"n{i} [{look}, width=0.4, height=0.4]")
        if parents:
            lines.append(f"n{parents.pop()} -> n{i}")
        parents += [i] * len(node.children)
    return _graph(lines)


def _graph(lines: list[str]) -> str:
    return "digraph model {\n" + "".join(f"  {line};\n" for line in (*_STYLE, *lines)) + "}\n"


def to_svg(dot: str, timeout: float | None = None) -> str:
    """Lay a graph out with Graphviz, or raise `InputError`."""
    program = shutil.which("dot")
    if program is None:
        raise InputError("SVG needs Graphviz, whose `dot` is not on the PATH; DOT needs nothing")
    try:
        done = run_program([program, "-Tsvg"], dot.encode(), timeout)
    except TimeoutError:
        raise InputError(f"Graphviz found no layout in {timeout} s") from None
    if done.returncode != 0:
        raise InputError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip():.200}")
    return done.stdout.decode()
