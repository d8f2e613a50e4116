"""Rigids, and loops with few markings, which the dynamic programme hands to a table."""

from functools import cached_property

from satalign.analysis.blocks import Block, subnet
from satalign.analysis.facts import Facts
from satalign.engines.graph.table import Pieces, Table
from satalign.engines.tree.part import Context, Part


class Tabled(Part):
    """Solves a word in linear time, on the subnet that the block's transitions form."""

    def __init__(self, context: Context, leaves: range, block: Block, memory: int) -> None:
        super().__init__(context, leaves)
        self._block, self._memory = block, memory

    @cached_property
    def _table(self) -> Table:
        facts = self.context.facts
        own = Facts(subnet(facts.system, self._block), facts.costs)
        return Table(own, self._memory, self.context.deadline)

    def _solve(self, word: str) -> int:
        context = self.context
        price = self._table.price([context.activities[c] for c in word], context.deadline)
        return price - sum(map(context.log_price.__getitem__, word))

    def _unfold(self, word: str) -> Pieces:
        context = self.context
        return self._table.align([context.activities[c] for c in word], context.deadline)[1]
