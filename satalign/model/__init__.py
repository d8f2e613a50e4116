"""The paper's definitions, as immutable values."""

from satalign.model.alignment import Alignment, FiringSequence, Move, Trace, firing_sequence
from satalign.model.costs import STANDARD, Cost, Costs
from satalign.model.log import Log
from satalign.model.marking import Marking
from satalign.model.net import AcceptingSystem, Net, Transition
from satalign.model.problems import Align, Instance, Member, MinCostReach, Problem, Reach
from satalign.model.product import synchronous_product, trace_system
from satalign.model.result import Decision, Result
from satalign.model.tree import TAU, Operator, Tree, choice, loop, parallel, sequence
from satalign.model.workflow import tree_to_system

__all__ = [
    "STANDARD",
    "TAU",
    "AcceptingSystem",
    "Align",
    "Alignment",
    "Cost",
    "Costs",
    "Decision",
    "FiringSequence",
    "Instance",
    "Log",
    "Marking",
    "Member",
    "MinCostReach",
    "Move",
    "Net",
    "Operator",
    "Problem",
    "Reach",
    "Result",
    "Trace",
    "Transition",
    "Tree",
    "choice",
    "firing_sequence",
    "loop",
    "parallel",
    "sequence",
    "synchronous_product",
    "trace_system",
    "tree_to_system",
]
