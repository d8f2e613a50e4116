"""Programs in SMT-LIB 2, in the logic QF_LIA, and models back from it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from satalign.encoding.linear import Program, Row, Terms


# Solvers answer (get-model) with the first form, and (get-value ...) with the second.
_VALUE = re.compile(r"\(\s*(?:define-fun\s+(\w+)\s*\(\s*\)\s*Int|(\w+))\s+(\d{1,1000})\s*\)")


def commands(program: Program, variables: int = 0, rows: int = 0) -> Iterator[str]:
    """Declare and assert the program, but for its first so many variables and rows."""
    for variable in range(variables, len(program.names)):
        name, most = program.names[variable], program.most.get(variable)
        domain = f"(<= 0 {name})" if most is None else f"(<= 0 {name} {most})"
        yield f"(declare-const {name} Int) (assert {domain})"
    for row in program.rows[rows:]:
        yield f"(assert {formula(program, row)})"


def formula(program: Program, row: Row) -> str:
    """One row as a term.

    >>> from satalign.encoding.linear import Program, Row
    >>> program = Program()
    >>> x, y = program.variable("x"), program.variable("y")
    >>> formula(program, Row({x: 1, y: -2}, ">=", -3, guard=y))
    '(=> (> y 0) (>= (+ x (* (- 2) y)) (- 3)))'
    """
    atom = f"({row.sense} {_sum(program, row.terms)} {_number(row.constant)})"
    return atom if row.guard is None else f"(=> (> {program.names[row.guard]} 0) {atom})"


def _sum(program: Program, terms: Terms) -> str:
    products = [
        program.names[v] if factor == 1 else f"(* {_number(factor)} {program.names[v]})"
        for v, factor in terms.items()
        if factor
    ]
    return apply("+", products, "0")


def apply(operator: str, operands: list[str], neutral: str) -> str:
    """The standard's operators need at least two operands."""
    if len(operands) > 1:
        return f"({operator} {' '.join(operands)})"
    return operands[0] if operands else neutral


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def read_model(text: str) -> dict[str, int]:
    """The natural numbers in a solver's answer, by name.

    >>> read_model("sat ((define-fun x () Int 3)) ((y 0))")
    {'x': 3, 'y': 0}
    """
    return {defined or asked: int(value) for defined, asked, value in _VALUE.findall(text)}
