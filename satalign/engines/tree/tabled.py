"""Blocks with few markings, which the dynamic programme hands to a table."""

import sys
from functools import cached_property

from satalign.analysis.automaton import Automaton
from satalign.analysis.blocks import Block
from satalign.analysis.indexed import IndexedSystem
from satalign.analysis.schedule import round_order
from satalign.analysis.statespace import StateSpace
from satalign.engines.table import Pieces, Symbol, Table, Tariff
from satalign.engines.tree.part import Context, Part
from satalign.model import TAU, Move, Tree, tree_to_system


class Tabled(Part):
    """A block with few markings, solved in time linear in the word."""

    def __init__(self, context: Context, leaves: range, block: Block, memory: int) -> None:
        super().__init__(context, leaves)
        self._block, self._memory = block, memory

    @cached_property
    def _table(self) -> Table:
        context = self.context
        system, prices = context.system, context.prices
        small = IndexedSystem(tree_to_system(_as_tree(self._block, system)))
        # The block's net has silent transitions of its own, which make no moves in the user's.
        ids = (t.id for t in small.system.net.transitions)
        origins = [int(id) if id.isdigit() else None for id in ids]
        tariff = Tariff(
            [() if t is None else (system.model_move[t],) for t in origins],
            [0 if t is None else prices.model[t] for t in origins],
            [Move(None, None) if t is None else system.sync_move[t] for t in origins],
            [0 if t is None else prices.sync[t] for t in origins],
            prices.dearest,
        )

        def symbol(letter: str) -> Symbol:
            carriers = small.labelled[context.activities[letter]]
            return Symbol(context.log_piece[letter][0], context.log_price[letter], carriers)

        states = StateSpace(small)
        states.explore(sys.maxsize, context.deadline)
        assert states.final is not None  # the net of a tree is sound
        automaton = Automaton(states, states.final)
        return Table(automaton, round_order(small), tariff, symbol, self._memory)

    def _solve(self, word: str) -> int:
        log_moves = sum(map(self.context.log_price.__getitem__, word))
        return self._table.price(word, self.context.deadline) - log_moves

    def _unfold(self, word: str) -> Pieces:
        return self._table.align(word, self.context.deadline)[1]


def _as_tree(root: Block, system: IndexedSystem) -> Tree:
    trees: list[Tree] = []
    for block in reversed(list(root.nodes())):
        if block.operator is None:
            trees.append(Tree(label=system.labels[block.transition], id=str(block.transition)))
        elif block.children:
            trees.append(Tree(block.operator, tuple(trees.pop() for _ in block.children)))
        else:
            trees.append(TAU)
    return trees[0]
