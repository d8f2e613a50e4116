"""DIMACS CNF, and WCNF in the MaxSAT Evaluation's forms of 2022 and of before."""

import re
from collections.abc import Iterator

from satalign.deadline import NEVER, ExhaustedError
from satalign.encoding.budget import keep_within
from satalign.encoding.cnf import FALSE, Clause
from satalign.encoding.formula import bounded_formula
from satalign.errors import InputError, LimitError
from satalign.exports.interface import Export, Question, no_complete_bound, no_solution
from satalign.formats.notes import quote
from satalign.model import Alignment

_REFUTED = re.compile(r"^\s*(s\s+)?unsat(isfiable)?\s*$", re.IGNORECASE | re.MULTILINE)
_VALUES = re.compile(r"v(\s|$)|-?\d")  # MiniSat's result file has no `v`
_Z3_VALUE = re.compile(r"\(define-fun k!([0-9]{1,18}) \(\) Bool\s+(true|false)\)")
_Z3_COST = re.compile(r"\s*sat\s+[0-9]+\s*")  # all that `z3 -wcnf` prints without `-model`


def _line(clause: Clause) -> str:
    return " ".join(map(str, dict.fromkeys((*clause, 0))))


class ClausalExport(Export):
    comment = "c"

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        formula = bounded_formula(question.facts, question.problem.trace, NEVER, question.bound)
        if formula is None:
            raise no_complete_bound()
        self.formula, self.cnf, self.proof = formula, formula.cnf, formula.proof

    def moves(self, answer: str) -> Alignment | None:
        if _Z3_COST.fullmatch(answer):
            raise no_solution("this is a cost and no model; run Z3 with -model")
        defined = [v if value == "true" else f"-{v}" for v, value in _Z3_VALUE.findall(answer)]
        words = [*defined, "0"] if defined else _last_model(answer)
        if not words:
            if _REFUTED.search(answer):
                return None
            raise no_solution("expected the solver's `v` lines, or `s UNSATISFIABLE`")
        if len(words) == 1 and set(words[0]) <= set("01"):  # MaxSAT solvers print a bit string
            words = [str(v) for v, bit in enumerate(words[0], 1) if bit == "1"]
        for word in words:
            if not re.fullmatch(r"-?[0-9]{1,18}", word) or abs(int(word)) > self.cnf.variables:
                raise InputError(f"{quote(word)} is not a literal of the formula")
        return self._decode(set(map(int, words)))

    def _decode(self, true: set[int]) -> Alignment:
        """A solver may leave out variables whose values do not matter."""
        variables = range(1, self.cnf.variables + 1)
        return self.formula.decode([v if v in true else -v for v in variables])


def _last_model(answer: str) -> list[str]:
    """A MaxSAT solver may print a model for each cost that it reaches."""
    words: list[str] = []
    ended = False
    for line in map(str.strip, answer.splitlines()):
        if _VALUES.match(line):
            if ended:
                words, ended = [], False
            words += line.removeprefix("v").split()
        elif line.startswith(("o ", "s ")):
            ended = True
    return words


class CnfExport(ClausalExport):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        try:
            keep_within(self.cnf, self.formula.priced, question.ceiling - self.formula.offset)
        except ExhaustedError:
            raise LimitError(
                f"with its threshold, the formula is past the limit of {self.cnf.room:,} clauses"
            ) from None

    def lines(self) -> Iterator[str]:
        yield f"p cnf {self.cnf.variables} {len(self.cnf)}"
        yield from map(_line, self.cnf.clauses)


class WcnfExport(ClausalExport):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self._soft = [(price, -literal) for literal, price in self.formula.priced.items()]
        if self.formula.offset:  # what every alignment pays is a clause that none satisfies
            self._soft.append((self.formula.offset, FALSE))
        self._top = 1 + sum(price for price, _ in self._soft)
        if self._top >= 1 << 63:
            raise LimitError("WCNF needs weights that sum to less than 2^63; use cnf or smt2")

    def yes(self) -> str:
        return f"The optimum is at most {self.question.ceiling}"

    def legend(self) -> Iterator[str]:
        yield "The threshold is not among the clauses: the hard ones allow alignments of any cost."
        scale = self.question.facts.prices.scale
        yield f"The weight of the false soft clauses is the cost times {scale}."

    def lines(self) -> Iterator[str]:
        return self._weighted("h")

    def _weighted(self, hard: object) -> Iterator[str]:
        yield from (f"{hard} {_line(clause)}" for clause in self.cnf.clauses)
        yield from (f"{price} {literal} 0" for price, literal in self._soft)


class LegacyWcnfExport(WcnfExport):
    def lines(self) -> Iterator[str]:
        yield f"p wcnf {self.cnf.variables} {len(self.cnf) + len(self._soft)} {self._top}"
        yield from self._weighted(self._top)
