"""Align to MinCostReach."""

from collections import Counter
from functools import cached_property

from reductions.problems.nets import ALIGN, MIN_COST_REACH, system_size
from reductions.reduction import Reduction
from reductions.rules.tools import check_bound_kept
from satalign.model import (
    Align,
    Alignment,
    FiringSequence,
    MinCostReach,
    synchronous_product,
    trace_system,
)
from satalign.model.product import Product


class AlignToMinCostReach(Reduction[Align, Alignment, MinCostReach, FiringSequence]):
    """Price each transition of the synchronous product as the move that it stands for."""

    name = "align-to-mincostreach"
    takes, gives = ALIGN, MIN_COST_REACH
    keeps = ("bounded", "safe", "easy_sound")

    @cached_property
    def _product(self) -> Product:
        return synchronous_product(trace_system(self.source.trace), self.source.system)

    def target(self) -> MinCostReach:
        product, net = self._product, self.source.system.net
        costs = {id: self.source.costs.of(product.move(id), net) for id in product.pairs}
        return MinCostReach(product.system, costs, self.source.threshold)

    def forward(self, witness: Alignment) -> FiringSequence:
        ids = {pair: id for id, pair in self._product.pairs.items()}
        events, net = iter(trace_system(self.source.trace).net.transitions), self.source.system.net
        return tuple(
            ids[None if a is None else next(events), None if t is None else net.transition(t)]
            for a, t in witness
        )

    def backward(self, witness: FiringSequence) -> Alignment:
        return tuple(map(self._product.move, witness))

    def size_bound(self) -> int:
        net, events = self.source.system.net, len(self.source.trace)
        in_step = Counter(self.source.trace)
        copies = sum(
            in_step[t.label] * (3 + len(t.preset) + len(t.postset))
            for t in net.transitions
            if t.label is not None
        )
        return system_size(self.source.system) + 4 * events + 1 + copies

    def check_claims(self, target: MinCostReach) -> None:
        check_bound_kept(self.source.system, target.system)
