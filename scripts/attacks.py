"""Everything that is tried on a generated instance: engines, peers, an outside solver, cheap rules.

Run as a program, this is the outside solver: Kissat as PySAT ships it, on a DIMACS file.
"""

import math
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from itertools import accumulate, combinations, product

from satalign import NotApplicableError
from satalign.analysis.facts import Facts
from satalign.bounds.equations import TraceEquations
from satalign.deadline import Deadline
from satalign.encoding.equations import marking_equation
from satalign.engines.registry import ENGINES
from satalign.experiments import Adapter, Answer, Command, Job
from satalign.model import STANDARD, Trace
from satalign.solvers.highs import minimise

PEERS = {"r4pm": "r4pm", "pm4py": "pm4py", "cpsat": "ortools"}
_WEIGHED = 3  # letters with a weight other than 0


def words(facts: Facts) -> list[list[str]]:
    """The words of a net whose tokens, after silent splits, each run along a line of their own."""
    system = facts.system
    if facts.costs != STANDARD or system.topological_order is None:
        raise NotApplicableError("the rule needs an acyclic net and the standard costs")
    found, todo = list[list[str]](), [p for p in system.places for _ in range(system.initial[p])]
    joined, word = set(), list[str]()
    while todo:
        match system.consumers[todo.pop()]:
            case [t] if len(system.preset[t]) == len(system.postset[t]) == 1:
                word += filter(None, [system.labels[t]])
                todo.append(system.postset[t][0][0])
                continue
            case [t] if system.labels[t] is None:
                if t not in joined and not (word and len(system.postset[t]) > 1):
                    joined.add(t)
                    todo += [p for p, _ in system.postset[t]]
            case [_, *_]:
                raise NotApplicableError("the rule needs a shuffle of words")
        found, word = [*found, word], []
    if {letter for word in found for letter in word} != set(system.labelled):
        raise NotApplicableError("the rule needs a shuffle of words")
    return found


def letter_counts(facts: Facts, trace: Trace, job: Job) -> int:
    surplus = Counter(trace)
    surplus.subtract(letter for word in words(facts) for letter in word)
    return sum(map(abs, surplus.values()))


def light_prefix(facts: Facts, trace: Trace, job: Job) -> int:
    """No prefix of a shuffle is lighter than the lightest prefixes of its words together."""
    parts, letters, best = words(facts), sorted(set(trace)), 0
    for some in combinations(letters, min(_WEIGHED, len(letters))):
        for signs in product((-1, 0, 1), repeat=len(some)):
            weight = dict(zip(some, signs, strict=True))
            sums = [
                list(accumulate((weight.get(a, 0) for a in w), initial=0)) for w in (trace, *parts)
            ]
            early = sum(map(min, sums[1:])) - min(sums[0])
            # The rest of the trace is then too heavy, unless the totals differ.
            late = early + sums[0][-1] - sum(part[-1] for part in sums[1:])
            best = max(best, early + max(0, late) if early > 0 else 0)
    return best


def equation(facts: Facts, trace: Trace, job: Job) -> int:
    """In whole numbers, on HiGHS's word."""
    reports = minimise(marking_equation(facts, trace), Deadline(job.timeout))
    bound = max(report.bound for _, report in reports)
    return math.ceil(bound - 0.01) if bound < math.inf else 0


def per_gap(facts: Facts, trace: Trace, job: Job) -> int:
    """In fractions, with a checked dual."""
    bounds = [0]
    equations = TraceEquations(facts, trace, lambda b, _: bounds.append(b), memory=job.memory)
    for _ in equations.layered():
        if job.threshold is not None and facts.prices.cost(max(bounds)) > job.threshold:
            break
    return max(bounds)


class Rule(Adapter):
    """A lower bound on the price. It can only ever show a no."""

    def __init__(self, name: str, bound: Callable[[Facts, Trace, Job], int]) -> None:
        self.name, self._bound = name, bound

    def solve(self, job: Job) -> Iterator[Answer]:
        facts = Facts(job.system, job.costs)
        for trace in job.traces:
            yield Answer(trace, lower_bound=facts.prices.cost(self._bound(facts, trace, job)))


RULES = [
    Rule("counts", letter_counts),
    Rule("prefix", light_prefix),
    Rule("equation", equation),
    Rule("per-gap", per_gap),
]


def attacks(names: list[str] | None = None) -> list[str | Adapter]:
    """Those with these names; by default, all that are installed."""
    kissat = ["kissat", "-q"] if shutil.which("kissat") else [sys.executable, __file__]
    own = {adapter.name: adapter for adapter in (Command("kissat", kissat), *RULES)}
    peers = [peer for peer, module in PEERS.items() if find_spec(module)]
    return [own.get(name, name) for name in names or [*ENGINES, *peers, *own]]


if __name__ == "__main__":
    from pysat.formula import CNF
    from pysat.solvers import Solver

    with Solver("kissat404", CNF(from_file=sys.argv[1]).clauses) as solver:
        if solver.solve():
            print("s SATISFIABLE\nv", *solver.get_model(), 0)
        else:
            print("s UNSATISFIABLE")
