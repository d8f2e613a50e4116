"""What the engines know of one model. Each fact is worked out once, when first needed."""

from functools import cached_property

from satalign.analysis.indexed import IndexedSystem, Prices
from satalign.analysis.statespace import StateSpace
from satalign.errors import UnreachableError
from satalign.model import STANDARD, AcceptingSystem, Costs


class Facts:
    def __init__(self, system: AcceptingSystem, costs: Costs = STANDARD) -> None:
        self.system = IndexedSystem(system)
        self.prices = Prices(system, costs)

    @cached_property
    def states(self) -> StateSpace:
        return StateSpace(self.system)

    def least_price(self, activity: str) -> int:
        """What an event costs at least, whether as a log move or as a synchronous one."""
        matches = self.system.labelled.get(activity, ())
        return min([self.prices.log(activity), *(self.prices.sync[t] for t in matches)])

    def unreachable(self, proof: str) -> UnreachableError:
        """The error for a final marking that is proved unreachable."""
        return UnreachableError(f"the final marking cannot be reached: {proof}")
