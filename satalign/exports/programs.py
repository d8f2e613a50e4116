"""The integer encoding as a file, and CPLEX's LP format for it."""

import json
import re
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

from satalign.analysis.rounds import complete_rounds, place_bounds
from satalign.analysis.schedule import round_order
from satalign.deadline import NEVER, ExhaustedError
from satalign.encoding.equations import ACYCLIC, Layers, Rounds
from satalign.encoding.linear import Terms, spell
from satalign.errors import LimitError
from satalign.exports.interface import Export, Question, no_complete_bound, no_solution
from satalign.limits import FORMULA_SIZE
from satalign.model import Alignment

# A name and then a value: so HiGHS, Gurobi and SCIP write, and after a number CBC and GLPK.
_ASSIGNMENT = re.compile(
    r"^[ \t]*(?:\d+[ \t]+)?(\w+)[ \t*]+([-+]?\d{1,20}\.?\d*(?:[eE](?:-\d+|\+?0?\d\d?))?)(?!\S)",
    re.MULTILINE,
)


class IntegerExport(Export):
    guards: ClassVar[bool]

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        try:
            self._build()
        except ExhaustedError:
            raise LimitError(
                f"the formula is past the limit of {FORMULA_SIZE.maximum:,} terms "
                f"(give a smaller bound, or set {FORMULA_SIZE.variable} to raise it)"
            ) from None

    def _build(self) -> None:
        facts, bound, trace = self.question.facts, self.question.bound, self.question.problem.trace
        system = facts.system
        acyclic = system.topological_order is not None and bound != 0
        complete = (1, ACYCLIC) if acyclic else complete_rounds(facts, NEVER)
        if bound is not None:
            depth = bound
        elif complete is not None:
            depth = complete[0]
        else:
            raise no_complete_bound()
        self.proof = complete[1] if complete is not None and depth >= complete[0] else None
        per_round = 1 + 4 * (system.system.net.arc_count + len(system.transitions))
        if (len(trace) + 1) * (1 if acyclic else depth + 1) * per_round > FORMULA_SIZE.maximum:
            raise ExhaustedError  # now, not after minutes of building
        layers = Layers(
            facts,
            trace,
            ceiling=self.question.ceiling,
            capacities=place_bounds(facts, NEVER),
            room=FORMULA_SIZE.maximum,
        )
        self.program, self._steps = layers.program, layers.steps()
        if not acyclic:
            rounds = Rounds(layers, round_order(system), guards=self.guards)
            rounds.deepen(depth)
            for row in rounds.links():
                self.program.require(row)
            self._steps = rounds.steps()

    def legend(self) -> Iterator[str]:
        yield "Gap G lies just before event G. Numbering starts at 0. No variable is negative."
        yield "xG_T: model moves of transition T in gap G; kG_R_T: those of them in round R."
        yield "sG_T: event G is in step with transition T; lG: it is a log move."
        yield "m_P_N and rG_P_N: tokens left on place P."
        net, trace = self.question.problem.system.net, self.question.problem.trace
        for t, transition in enumerate(net.transitions):
            yield f"transition {t}: {json.dumps(transition.id)} {json.dumps(transition.label)}"
        yield from (f"place {p}: {json.dumps(place)}" for p, place in enumerate(net.places))
        yield from (f"event {i}: {json.dumps(a)}" for i, a in enumerate(trace))

    def moves(self, answer: str) -> Alignment | None:
        named = self._read(answer)
        if named is None:
            return None
        values = {v: named[name] for v, name in enumerate(self.program.names) if name in named}
        try:
            return spell(self._steps, values)
        except ExhaustedError:
            raise LimitError("the solution has too many moves to list") from None

    @abstractmethod
    def _read(self, answer: str) -> dict[str, int] | None:
        """The values by name; `None` if the solver says that there is no solution."""


class LpExport(IntegerExport):
    comment, guards = "\\", False

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        numbers = (n for row in self.program.rows for n in (row.constant, *row.terms.values()))
        if max(map(abs, numbers)) >= 10**15:
            raise LimitError(
                "solvers read LP files in floating point, so costs in their common unit must "
                "stay below 10^15; use cnf or smt2"
            )

    def yes(self) -> str:
        return "The program is feasible"

    def legend(self) -> Iterator[str]:
        yield f"The objective is the cost times {self.question.facts.prices.scale}."
        yield from super().legend()

    def lines(self) -> Iterator[str]:
        program = self.program
        yield "Minimize"
        yield from _wrapped(["cost:", *self._sum(program.prices)])
        yield "Subject To"
        for number, row in enumerate(program.rows):
            yield from _wrapped(
                [f"c{number}:", *self._sum(row.terms), f"{row.sense} {row.constant}"]
            )
        yield "Bounds"
        yield " zero = 0"
        yield from (f" {program.names[v]} <= {most}" for v, most in program.most.items())
        yield "General"
        yield from _wrapped(["zero", *program.names])
        yield "End"

    def _sum(self, terms: Terms) -> list[str]:
        """The format has no empty sum, so a variable that is fixed to 0 stands in for one."""
        names = self.program.names
        return [f"{factor:+} {names[v]}" for v, factor in terms.items() if factor] or ["zero"]

    def _read(self, answer: str) -> dict[str, int] | None:
        names = {"zero", *self.program.names}
        found = [line for line in _ASSIGNMENT.finditer(answer) if line[1] in names]
        # The status comes before the values, and dual values with a status may come after them.
        status = answer[: found[0].start()] if found else answer
        if re.search(r"\binfeasible\b|\binteger empty\b", status, re.IGNORECASE):
            return None
        if not found:
            raise no_solution("expected a line with a name and a value for each variable")
        return {line[1]: round(float(line[2])) for line in reversed(found)}


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    """Some readers of the format take at most 255 characters on a line."""
    line = ""
    for word in words:
        if len(line) + len(word) >= 100:
            yield line
            line = ""
        line += f" {word}"
    yield line
