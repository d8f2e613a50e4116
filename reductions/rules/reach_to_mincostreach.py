"""Reach to MinCostReach."""

from reductions.problems.nets import MIN_COST_REACH, REACH
from reductions.problems.system_classes import SYSTEM_CLASSES
from reductions.reduction import Reduction
from satalign.model import FiringSequence, MinCostReach, Reach


class ReachToMinCostReach(Reduction[Reach, FiringSequence, MinCostReach, FiringSequence]):
    """Make every transition free."""

    name = "reach-to-mincostreach"
    takes, gives = REACH, MIN_COST_REACH
    keeps = SYSTEM_CLASSES

    def target(self) -> MinCostReach:
        return MinCostReach(self.source.system, {}, 0)

    def forward(self, witness: FiringSequence) -> FiringSequence:
        return witness

    def backward(self, witness: FiringSequence) -> FiringSequence:
        return witness

    def size_bound(self) -> int:
        return self.takes.size(self.source)
