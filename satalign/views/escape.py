"""Keep users' text as text: labels, ids and case names are never read as markup or commands."""

import re
from html import escape

# Control characters, line separators, marks that reorder text, and what XML cannot hold.
_HIDDEN = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&_{}"}
    # Braces keep these from being an optional argument, a star form or half a ligature.
    | {sign: "{" + sign + "}" for sign in "[]*-'"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
    }
)
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")


def terminal(text: str) -> str:
    r"""Spell out control characters, so that the text is one line and steers no terminal.

    Print the result with `print`, or with Rich's markup off.

    >>> print(terminal("a\nb\x1b[2J [bold]"))
    a\nb\x1b[2J [bold]
    """
    return _HIDDEN.sub(lambda found: ascii(found[0])[1:-1], text)


def html(text: str) -> str:
    """Text for an HTML or SVG element, or for a quoted attribute.

    >>> html('<b title="x">')
    '&lt;b title=&quot;x&quot;&gt;'
    """
    return escape(terminal(text))


def dot(*lines: str) -> str:
    r"""A quoted DOT string of one or more lines. Graphviz would expand `\N` and `&lt;`.

    >>> print(dot('say "\\N"', "R&D"))
    "say \"\\N\"\nR&amp;D"
    """
    safe = (
        terminal(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for line in lines
    )
    return '"' + "\\n".join(safe) + '"'


def latex(text: str) -> str:
    r"""Text for LaTeX's text mode.

    >>> print(latex("50% of a_b"))
    50\% of a\_b
    """
    return terminal(text).translate(_LATEX)


def csv_cell(text: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would run. The CSV writer quotes it.

    >>> csv_cell("=1+1"), csv_cell("a=b")
    ("'=1+1", 'a=b')
    """
    return "'" + text if _FORMULA.match(text) else text
