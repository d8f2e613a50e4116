"""Any program that reads DIMACS CNF or WCNF, as an engine."""

import math
import re
import shlex
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from satalign.analysis.indexed import Prices
from satalign.errors import InputError, NotApplicableError, UnreachableError
from satalign.experiments.adapters.interface import Adapter, Answer, Job
from satalign.imports import load
from satalign.model import Align
from satalign.processes.programs import run_program

_FORMATS = ("cnf", "wcnf", "wcnf-legacy")
_GAVE_UP = re.compile(
    r"^([sc] )?(UNKNOWN|INDET|INTERRUPTED|TIME LIMIT|timeout|unknown)", re.MULTILINE
)
_OPTIMUM = re.compile(r"s OPTIMUM FOUND|\Asat$", re.MULTILINE)  # Z3 says `sat` only at the optimum
_INDETERMINATE = 15  # CryptoMiniSat's exit status


class Command(Adapter):
    """Encode, run a solver, and replay its model. The clock runs for the first two.

    No shell reads the command. `{formula}` in it stands for the file, which otherwise comes last;
    `{answer}` for a result file, if the solver writes none to standard output. A CNF solver only
    decides the threshold. With a `bound` on the rounds, a refutation proves nothing.

    >>> Command("cadical", "cadical -q").settings()["command"]
    ['cadical', '-q', '{formula}']
    """

    def __init__(
        self,
        name: str,
        command: str | Sequence[str],
        *,
        format: str = "cnf",
        bound: int | None = None,
    ) -> None:
        try:
            words = shlex.split(command) if isinstance(command, str) else list(map(str, command))
        except ValueError as error:
            raise InputError(f"the command of {name} cannot be split: {error}") from None
        if not words:
            raise InputError(f"the command of {name} is empty")
        if format not in _FORMATS:
            raise InputError(f"unknown format {format!r}; choose one of {', '.join(_FORMATS)}")
        self.name, self._format, self._bound = name, format, bound
        self._words = words if any("{formula}" in w for w in words) else [*words, "{formula}"]

    def settings(self) -> Mapping[str, object]:
        return {"command": self._words, "format": self._format, "bound": self._bound}

    def check_installed(self) -> None:
        if shutil.which(self._words[0]) is None:
            raise InputError(f"engine {self.name}: there is no program {self._words[0]!r}")

    def solve(self, job: Job) -> Iterator[Answer]:
        if self._format == "cnf" and job.threshold is None:
            raise NotApplicableError("a CNF solver needs a threshold; use a WCNF solver for a log")
        for trace in job.traces:
            yield self._answer(Align(job.system, trace, job.threshold or 0, job.costs), job)

    def _answer(self, problem: Align, job: Job) -> Answer:
        exports, trace = load("satalign.exports"), problem.trace
        formula, answer = (
            job.folder / f"formula.{self._format.removesuffix('-legacy')}",
            job.folder / "answer.txt",
        )
        try:
            complete = exports.encode(problem, formula, format=self._format, bound=self._bound)
        except InputError as error:
            raise (NotApplicableError(str(error)) if type(error) is InputError else error) from None
        said = self._call(formula, answer)
        with job.untimed():
            stats = _size(formula)
            if said is None:
                return Answer(trace, limit="the solver's own time limit", stats=stats)
            moves = exports.decode(problem, formula, answer)
        if moves is not None:
            optimal = bool(complete and self._format != "cnf" and _OPTIMUM.search(said))
            return Answer(trace, moves, optimal=optimal, stats=stats)
        if not complete:
            return Answer(trace, limit=f"no alignment within {self._bound} rounds", stats=stats)
        if self._format != "cnf":
            raise UnreachableError("the solver refutes the hard clauses of a complete formula")
        prices = Prices(problem.system, problem.costs)
        above = prices.cost(math.floor(problem.threshold * prices.scale) + 1)
        return Answer(trace, lower_bound=above, stats=stats)

    def _call(self, formula: Path, answer: Path) -> str | None:
        """Leave the solver's answer in its file, and return it; `None` if it gave up."""
        words = [w.replace("{formula}", str(formula)) for w in self._words]
        answer.unlink(missing_ok=True)
        ended = run_program([w.replace("{answer}", str(answer)) for w in words])
        if not answer.exists():
            answer.write_bytes(ended.stdout)
        said = answer.read_text(errors="replace")
        answered = re.search(r"^(s (OPT|SAT|UNSAT)|v |SAT|UNSAT)", said, re.MULTILINE)
        if not answered and (_GAVE_UP.search(said) or ended.returncode == _INDETERMINATE):
            return None
        refuted = said.strip() == "unsat"  # Z3 then fails on `-model`
        if not refuted and (ended.returncode not in (0, 10, 11, 20, 30, 40) or not said.strip()):
            last = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ChildProcessError(f"{words[0]} ended with status {ended.returncode}: {last:.200}")
        return said


def _size(formula: Path) -> dict[str, int]:
    variables = clauses = 0
    with formula.open() as lines:
        for line in (line for line in lines if not line.startswith("c")):
            words = line.split()
            if words[0] == "p":
                return {"variables": int(words[2]), "clauses": int(words[3])}
            variables, clauses = max(variables, *map(abs, map(int, words[1:]))), clauses + 1
    return {"variables": variables, "clauses": clauses}
