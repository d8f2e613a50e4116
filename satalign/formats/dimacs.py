"""Reading CNF formulas in DIMACS form.

PySAT's reader is not used: it takes each line for one clause and checks nothing against the
header, so it would misread a clause that spans lines, or a file that was cut short.
"""

import re
from typing import NamedTuple

from satalign import limits
from satalign.errors import InputError
from satalign.formats.decoding import FilePath, text_chunks
from satalign.formats.notes import note, quote, reading

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,30})\s+([0-9]{1,30})", re.IGNORECASE)
_LITERAL = re.compile(r"[-+]?[0-9]{1,30}")


class Dimacs(NamedTuple):
    """Clauses over the variables 1 to `variables`; a negative literal is a negated variable."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]


def read_dimacs(path: FilePath) -> Dimacs:
    """Read a CNF file, and check it against its header."""
    with reading(path):
        # Comments come in any code page; a replaced byte anywhere else is refused as no literal.
        return parse_dimacs("".join(text_chunks(path, errors="replace")))


def parse_dimacs(text: str) -> Dimacs:
    """Read the text of a CNF file. A clause ends at 0, wherever the lines end.

    >>> parse_dimacs("c two clauses\\np cnf 2 2\\n1 -2 0 2\\n0")
    Dimacs(variables=2, clauses=((1, -2), (2,)))
    """
    header: tuple[int, int] | None = None
    clauses: list[tuple[int, ...]] = []
    clause: list[int] = []
    for number, line in enumerate(map(str.strip, re.split(r"\r\n?|\n", text)), 1):
        if not line or line[0] in "cC":
            continue
        if line == "%":  # SATLIB's files end so, with a stray 0 after it
            break
        if header is None:
            header = _header(line, number)
            continue
        for word in line.replace("−", "-").split():
            if not _LITERAL.fullmatch(word):
                raise InputError(f"line {number}: {quote(word)} is not a literal")
            if abs(literal := int(word)) > header[0]:
                raise InputError(
                    f"line {number}: {word} is past the header's {header[0]} variables"
                )
            if literal:
                clause.append(literal)
            else:
                clauses.append(tuple(clause))
                clause = []
        if len(clauses) > header[1]:
            raise InputError(f"line {number}: the header promises only {header[1]} clauses")
    if header is None:
        raise InputError("the header `p cnf VARIABLES CLAUSES` is missing")
    if len(clauses) + bool(clause) != header[1]:
        raise InputError(
            f"the header promises {header[1]} clauses, but the file has "
            f"{len(clauses) + bool(clause)}; each must end with 0"
        )
    if clause:
        note("the last clause does not end with 0; reading it as complete")
        clauses.append(tuple(clause))
    return Dimacs(header[0], tuple(clauses))


def _header(line: str, number: int) -> tuple[int, int]:
    if not (header := _HEADER.fullmatch(line)):
        raise InputError(f"line {number}: expected `p cnf VARIABLES CLAUSES`, not {quote(line)}")
    variables, clauses = int(header[1]), int(header[2])
    limits.FORMULA_SIZE.check(max(variables, clauses), "the formula")
    return variables, clauses
