"""Check the records on one instance against one another."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from satalign.experiments.results.record import Record


def cross_check(records: Sequence[Record]) -> list[Record]:
    """Mark as wrong each record that another on the same instance refutes.

    A replayed alignment is a fact. Where neither side has one, both are marked.
    """
    rivals = defaultdict(list)
    for record in records:
        if record.status != "wrong":
            rivals[record.instance, record.fingerprint].append(record)
    faults: dict[int, tuple[int, str]] = {}
    for group in rivals.values():
        for replayed in (True, False):
            standing = [record for record in group if id(record) not in faults]
            for finder in (record for record in standing if record.replayed == replayed):
                for other in standing:
                    if fault := _refutation(finder, other):
                        faults.setdefault(id(other), fault)
                        if not replayed:
                            faults.setdefault(id(finder), fault)
    return [
        _wrong(record, *faults[id(record)]) if id(record) in faults else record
        for record in records
    ]


def _wrong(record: Record, variant: int, message: str) -> Record:
    return replace(record, status="wrong", message=message, refuted={"variant": variant})


def _refutation(finder: Record, other: Record) -> tuple[int, str] | None:
    costs = finder.costs or (finder.cost,)
    bounds = other.lower_bounds or (other.cost if other.status == "optimal" else None,)
    for index, cost in enumerate(costs):
        bound = bounds[index] if index < len(bounds) else None
        if cost is not None and other.status == "unreachable":
            claim = "that no alignment exists"
        elif cost is not None and bound is not None and cost < bound:
            claim = f"at least {bound}"
        else:
            continue
        place = which_variant(index, len(costs))
        return index, f"{place}{other.engine} claims {claim}, but {finder.engine} found cost {cost}"
    return None


def which_variant(index: int, count: int) -> str:
    return f"variant {index + 1}: " if count > 1 else ""
