"""Cheap measurements of a recovered process tree."""

from math import prod

from satalign.analysis.blocks import Block, Rigid
from satalign.analysis.indexed import IndexedSystem
from satalign.model import Operator

_MANY = 1 << 60


def marking_counts(root: Block) -> dict[Block, int]:
    """For each block, roughly how many markings a run through it can pass, its ends included."""
    counts: dict[Block, int] = {}
    for block in reversed(list(root.nodes())):
        inner = [counts[child] for child in block.children]
        if isinstance(block, Rigid):
            count = block.markings
        elif block.operator is Operator.PARALLEL:
            count = min(prod(inner), _MANY)
        elif block.operator is Operator.SEQUENCE:
            count = sum(inner) - len(inner) + 1
        else:
            count = 2 + sum(max(0, n - 2) for n in inner)
        counts[block] = count
    return counts


def label_shared_in_parallel(system: IndexedSystem, root: Block) -> str | None:
    """A label that occurs in two branches of one parallel block, if there is one."""
    if all(len(carriers) == 1 for carriers in system.labelled.values()):
        return None
    labels: dict[Block, set[str]] = {}
    for block in reversed(list(root.nodes())):
        label = system.labels[block.transition] if block.operator is None else None
        sets = sorted((labels.pop(child, set()) for child in block.children), key=len)
        merged = sets.pop() if sets else set() if label is None else {label}
        for other in sets:
            if block.operator is Operator.PARALLEL and (shared := merged & other):
                return min(shared)
            merged |= other
        labels[block] = merged
    return None
