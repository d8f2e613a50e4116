"""The marking equation of an acyclic system to MinCostReach."""

from collections import Counter

from reductions.problems.marking_equation import (
    Counts,
    MarkingEquationProblem,
    in_topological_order,
)
from reductions.problems.nets import MIN_COST_REACH
from reductions.problems.system_classes import SYSTEM_CLASSES
from reductions.reduction import Reduction
from satalign.model import FiringSequence, MinCostReach


class MarkingEquationToMinCostReach(Reduction[MinCostReach, Counts, MinCostReach, FiringSequence]):
    """Change nothing: in an acyclic net, every solution fires in topological order."""

    name = "marking-equation-to-mincostreach"
    takes, gives = MarkingEquationProblem("acyclic"), MIN_COST_REACH
    keeps = SYSTEM_CLASSES

    def target(self) -> MinCostReach:
        return self.source

    def forward(self, witness: Counts) -> FiringSequence:
        return in_topological_order(self.source.system, witness)

    def backward(self, witness: FiringSequence) -> Counts:
        return Counter(witness)

    def size_bound(self) -> int:
        return self.takes.size(self.source)
