"""Build one part per block, and translate between traces and words."""

import sys
from typing import ClassVar

from satalign.analysis.automaton import DENSE
from satalign.analysis.block_measures import label_shared_in_parallel, marking_counts
from satalign.analysis.blocks import Block, Knot
from satalign.analysis.facts import Facts
from satalign.deadline import Deadline
from satalign.engines.interface import Engine, Outcome, Settings
from satalign.engines.table import assemble
from satalign.engines.tree.loop import Loop
from satalign.engines.tree.operators import Choice, Concatenation, Leaf, Nothing, Parallel
from satalign.engines.tree.part import Context, Part
from satalign.engines.tree.tabled import Tabled
from satalign.errors import NotApplicableError
from satalign.model import Move, Operator, Trace

PROOF = "dynamic programme over the process tree"
_FRAMES_PER_LEVEL = 6


class TreeEngine(Engine):
    """Exact and polynomial on block-structured nets whose parallel branches share no label.

    `auto` may also give it the `root` of a tree with knots, which it has found small enough.
    """

    tabled: ClassVar[int] = DENSE  # the most markings of a loop that goes to a table

    def __init__(self, facts: Facts, settings: Settings, root: Block | None = None) -> None:
        super().__init__(facts, settings)
        root = root or _plain_tree(facts)
        self._context = Context(facts, root.transitions(), (settings.memory << 20) // 2)
        self._parts: list[Part] = []
        self._counts = marking_counts(root)
        self._loops = sum(block.operator is Operator.LOOP for block in self._counts)
        # Calls from Python to Python use no C stack, so only this limit stands in the way.
        frames = 500 + _FRAMES_PER_LEVEL * _depth(root)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), frames))
        self._root = self._build(root, 0)

    def _build(self, block: Block, first: int) -> Part:
        """Make the part of a block whose leftmost leaf has the number `first`."""
        context = self._context
        part: Part
        if block.operator is None:
            part = Leaf(context, range(first, first + 1), block.transition)
        elif not block.children:
            part = Nothing(context, range(first, first))
        elif isinstance(block, Knot) or (
            block.operator is Operator.LOOP and self._counts[block] <= self.tabled
        ):
            leaves = range(first, first + len(block.transitions()))
            part = Tabled(context, leaves, block, context.memory // min(self._loops, 4))
        else:
            children: list[Part] = []
            for child in block.children:
                children.append(self._build(child, children[-1].leaves.stop if children else first))
            leaves = range(first, children[-1].leaves.stop)
            if block.operator is Operator.LOOP:
                part = Loop(context, leaves, children, block)
            else:
                part = _OPERATORS[block.operator](context, leaves, children)
        self._parts.append(part)
        return part

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        context, letters = self._context, self._context.letters
        if context.used > context.memory // 4:
            context.used = 0
            for part in self._parts:
                part.forget()
        context.deadline, context.allowed = deadline, context.used + context.memory * 3 // 4
        word = "".join([letters.get(activity, "") for activity in trace])
        price = self._root.balance(word) + sum(map(self.prices.log, trace))
        head, pieces = self._root.pieces(word)
        if len(word) < len(trace):
            rest = iter(pieces)
            pieces = [next(rest) if a in letters else (Move(a, None),) for a in trace]
        return Outcome(assemble((head, pieces)), price, PROOF)


_OPERATORS: dict[Operator, type[Choice | Parallel | Concatenation]] = {
    Operator.CHOICE: Choice,
    Operator.PARALLEL: Parallel,
    Operator.SEQUENCE: Concatenation,
}


def _plain_tree(facts: Facts) -> Block:
    if facts.blocks is None:
        raise NotApplicableError(
            "the tree engine needs a process tree or a block-structured net; "
            "this net is not block-structured"
        )
    if (label := label_shared_in_parallel(facts.system, facts.blocks)) is not None:
        raise NotApplicableError(
            "the tree engine needs unique labels across parallel branches; "
            f"{label!r} occurs in two of them"
        )
    return facts.blocks


def _depth(root: Block) -> int:
    depth, level = 0, [root]
    while level:
        depth, level = depth + 1, [child for block in level for child in block.children]
    return depth
