"""CNF-SAT: does some assignment satisfy all clauses?"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path
from random import Random

from reductions.problem import Json, Problem, Search
from reductions.problems import fields
from reductions.problems.sequences import replaced, without_one
from satalign import formats
from satalign.deadline import ExhaustedError
from satalign.errors import CheckError, InputError
from satalign.imports import load

Assignment = frozenset[int]  # the variables that are true


@dataclass(frozen=True, init=False)
class Formula:
    """Clauses of DIMACS literals. A literal that a clause repeats counts once."""

    clauses: tuple[tuple[int, ...], ...]

    def __init__(self, clauses: Iterable[Iterable[int]]) -> None:
        vars(self).update(clauses=tuple(tuple(dict.fromkeys(clause)) for clause in clauses))
        if any(0 in clause for clause in self.clauses):
            raise InputError("0 is not a literal: variables count from 1")

    def variables(self) -> list[int]:
        return sorted({abs(literal) for clause in self.clauses for literal in clause})


def holds(literal: int, assignment: Assignment) -> bool:
    return (abs(literal) in assignment) == (literal > 0)


class SatProblem(Problem[Formula, Assignment]):
    name = "CNF-SAT"

    def solve(self, case: Formula, search: Search) -> Assignment | None:
        """Ask MiniSat about the formula itself; a step of the search is a conflict."""
        if not all(case.clauses):
            return None
        variables = search.order(case.variables())
        number = {variable: n for n, variable in enumerate(variables, 1)}
        with load("pysat.solvers").Minisat22() as solver:
            for clause in case.clauses:
                solver.add_clause([number[x] if x > 0 else -number[-x] for x in clause])
            solver.set_phases([search.order([n, -n])[0] for n in number.values()])
            solver.conf_budget(max(1, search.steps // 4))
            satisfiable = solver.solve_limited()
            if satisfiable is None:
                raise ExhaustedError("the SAT solver ran out of conflicts")
            if not satisfiable:
                return None
            return frozenset(variables[n - 1] for n in solver.get_model() if n > 0)

    def check(self, case: Formula, witness: Assignment) -> None:
        for clause in case.clauses:
            if not any(holds(literal, witness) for literal in clause):
                raise CheckError(f"the assignment falsifies the clause {list(clause)}")

    def size(self, case: Formula) -> int:
        return sum(1 + len(clause) for clause in case.clauses)

    def tiny(self) -> Iterator[Formula]:
        """Up to three different clauses over two variables, the empty clause among them."""
        clauses = [[x for x in pair if x] for pair in product((0, 1, -1), (0, 2, -2))]
        for count in range(4):
            yield from map(Formula, combinations(clauses, count))

    def random(self, rng: Random) -> Formula:
        literals = [sign * x for x in range(1, rng.randint(2, 3) + 1) for sign in (1, -1)]
        widths = rng.choice([[1, 1, 2], [1, 2, 3], [1, 1, 1, 3], [1, 1, 2, 2], [1, 2, 2, 2]])
        return Formula(rng.sample(literals, width) for width in rng.sample(widths, len(widths)))

    def stretched(self, rng: Random) -> Formula:
        """One wide clause, of which other clauses forbid all literals or all but one."""
        wide = [rng.choice((x, -x)) for x in rng.sample(range(1, 13), rng.randint(4, 8))]
        forbidden = rng.sample(wide, len(wide) - rng.choice([0, 1, 1]))
        return Formula([wide, *([-literal] for literal in forbidden)])

    def shrink(self, case: Formula) -> Iterator[Formula]:
        yield from map(Formula, without_one(case.clauses))
        for i, clause in enumerate(case.clauses):
            yield from (Formula(replaced(case.clauses, i, rest)) for rest in without_one(clause))

    def to_json(self, case: Formula) -> Json:
        return {"clauses": [list(clause) for clause in case.clauses]}

    def from_json(self, data: Json, folder: Path) -> Formula:
        if len(fields.expect(data, [], ["clauses", "dimacs"])) != 1:
            raise InputError('give either "clauses" or "dimacs", the path of a DIMACS file')
        if "dimacs" in data:
            return _read_dimacs(folder / fields.typed(data["dimacs"], str, '"dimacs"'))
        clauses = fields.typed(data["clauses"], list, '"clauses"')
        return Formula(fields.list_of(clause, int, "a clause") for clause in clauses)

    def read(self, path: str | Path) -> Formula:
        """A file whose name does not end in `.json` is DIMACS."""
        return super().read(path) if Path(path).suffix.lower() == ".json" else _read_dimacs(path)


def _read_dimacs(path: str | Path) -> Formula:
    return Formula(formats.read_dimacs(path).clauses)


SAT = SatProblem()
