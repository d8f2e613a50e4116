"""Symmetry: parallel branches that cannot be told apart."""

from collections import defaultdict

from satalign.analysis.facts import Facts
from satalign.model import Operator


def senior_twins(facts: Facts) -> dict[int, int]:
    """Map a transition to its counterpart in the previous branch that is the same plain sequence.

    Such branches have the same labels and prices, so they may swap their remainders whenever
    they are level. Some optimal alignment thus never fires a transition before its senior.
    """
    labels, prices = facts.system.labels, facts.prices
    seniors: dict[int, int] = {}
    for block in facts.blocks.nodes() if facts.blocks else ():
        if block.operator is Operator.PARALLEL:
            latest: dict[object, list[int]] = defaultdict(list)
            for branch in block.children:
                steps = branch.children if branch.operator is Operator.SEQUENCE else [branch]
                if all(step.operator is None for step in steps):
                    chain = [step.transition for step in steps]
                    looks = tuple((labels[t], prices.model[t], prices.sync[t]) for t in chain)
                    seniors.update(zip(chain, latest[looks], strict=False))
                    latest[looks] = chain
    return seniors
