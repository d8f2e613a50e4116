"""SMT-LIB 2, in the logic QF_LIA: Boolean markings for safe systems, integers for the others."""

import re
from collections.abc import Iterable, Iterator

from satalign.analysis.rounds import place_bounds
from satalign.deadline import NEVER
from satalign.exports.clauses import ClausalExport
from satalign.exports.interface import Export, Question, no_solution
from satalign.exports.programs import IntegerExport
from satalign.model import Alignment
from satalign.solvers import smtlib

_TRUTH = re.compile(r"\bb([0-9]{1,18})\s+(?:\(\s*\)\s*Bool\s+)?(true|false)\b")


def smt_export(question: Question) -> Export:
    """Arithmetic on values that are only ever 0 or 1 is far slower than clauses."""
    capacities = place_bounds(question.facts, NEVER)
    safe = capacities is not None and max(capacities, default=0) <= 1
    return _BooleanMarkings(question) if safe else _IntegerMarkings(question)


class _BooleanMarkings(ClausalExport):
    comment = ";"

    def lines(self) -> Iterator[str]:
        return _script(self._commands())

    def _commands(self) -> Iterator[str]:
        yield from (f"(declare-const b{v} Bool)" for v in range(1, self.cnf.variables + 1))
        for clause in self.cnf.clauses:
            yield f"(assert {smtlib.apply('or', [*map(_literal, clause)], 'false')})"
        ceiling, offset = self.question.ceiling, self.formula.offset
        summands = [str(offset)]
        for literal, price in self.formula.priced.items():
            if offset + price > ceiling:
                yield f"(assert {_literal(-literal)})"
            else:
                summands.append(f"(ite {_literal(literal)} {price} 0)")
        yield f"(assert (<= {smtlib.apply('+', summands, '0')} {ceiling}))"

    def moves(self, answer: str) -> Alignment | None:
        truths = _TRUTH.findall(answer)
        if _refuted(answer, has_model=bool(truths)):
            return None
        return self._decode({int(variable) for variable, value in truths if value == "true"})


class _IntegerMarkings(IntegerExport):
    comment, guards = ";", True

    def lines(self) -> Iterator[str]:
        return _script(smtlib.commands(self.program))

    def _read(self, answer: str) -> dict[str, int] | None:
        named, names = smtlib.read_model(answer), self.program.names
        has_model = not names or not named.keys().isdisjoint(names)
        return None if _refuted(answer, has_model=has_model) else named


def _literal(literal: int) -> str:
    return f"b{literal}" if literal > 0 else f"(not b{-literal})"


def _script(commands: Iterable[str]) -> Iterator[str]:
    yield "(set-info :smt-lib-version 2.6)"
    yield "(set-option :produce-models true)"
    yield "(set-logic QF_LIA)"
    yield from commands
    yield "(check-sat)"  # no (get-model) follows, as it would be an error after `unsat`


def _refuted(answer: str, *, has_model: bool) -> bool:
    if re.search(r"^\s*unsat\s*$", answer, re.MULTILINE):
        return True
    if not has_model:
        raise no_solution("have the solver print its model, as `z3 -model FILE` does")
    return False
