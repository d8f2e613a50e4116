"""CNF-SAT to Reach on safe acyclic systems. The paper only cites that this is hard."""

from collections import defaultdict

from reductions.problems.cnf import SAT, Assignment, Formula, holds
from reductions.problems.nets import REACH
from reductions.reduction import Reduction
from satalign.model import AcceptingSystem, FiringSequence, Net, Reach, Transition


class SatToReach(Reduction[Formula, Assignment, Reach, FiringSequence]):
    """Each variable marks the occurrences of one literal, and each clause needs one of them.

    A token on an occurrence is either used, which closes its clause, or dropped.

    >>> SatToReach(Formula([[1, -2]])).forward(frozenset([1]))
    ('set1', 'set-2', 'use1.1', 'drop1.-2')
    """

    name = "sat-to-reach"
    takes, gives = SAT, REACH
    promises = ("acyclic", "bounded", "safe")

    def target(self) -> Reach:
        variables, clauses = self.source.variables(), self.source.clauses
        occurrences = defaultdict(list)
        uses = []
        for c, clause in enumerate(clauses, 1):
            for literal in clause:
                place = f"in{c}.{literal}"
                occurrences[literal].append(place)
                uses.append(Transition(f"use{c}.{literal}", None, [place, f"open{c}"], f"done{c}"))
                uses.append(Transition(f"drop{c}.{literal}", None, place, ()))
        choices = [
            Transition(f"set{literal}", None, f"x{x}", occurrences[literal])
            for x in variables
            for literal in (x, -x)
        ]
        numbers = range(1, len(clauses) + 1)
        initial = [*(f"x{x}" for x in variables), *(f"open{c}" for c in numbers)]
        final = [f"done{c}" for c in numbers]
        inner = [place for places in occurrences.values() for place in places]
        return Reach(AcceptingSystem(Net(choices + uses, initial + inner + final), initial, final))

    def forward(self, witness: Assignment) -> FiringSequence:
        run = [f"set{x if x in witness else -x}" for x in self.source.variables()]
        for c, clause in enumerate(self.source.clauses, 1):
            used, *spare = (literal for literal in clause if holds(literal, witness))
            run += [f"use{c}.{used}", *(f"drop{c}.{literal}" for literal in spare)]
        return tuple(run)

    def backward(self, witness: FiringSequence) -> Assignment:
        fired = set(witness)
        return frozenset(x for x in self.source.variables() if f"set{x}" in fired)

    def size_bound(self) -> int:
        clauses = self.source.clauses
        return 5 * len(self.source.variables()) + 2 * len(clauses) + 8 * sum(map(len, clauses))
