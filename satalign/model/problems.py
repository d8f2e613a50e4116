"""The paper's four problems, and benchmark instances of Align."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from satalign.model.alignment import Trace, as_trace
from satalign.model.costs import STANDARD, Cost, CostLike, Costs, as_cost
from satalign.model.net import AcceptingSystem


@dataclass(frozen=True, init=False)
class Align:
    """Is there an alignment that costs at most `threshold`? The witness is the alignment."""

    system: AcceptingSystem
    trace: Trace
    threshold: Cost
    costs: Costs

    def __init__(
        self,
        system: AcceptingSystem,
        trace: Iterable[str],
        threshold: CostLike = 0,
        costs: Costs = STANDARD,
    ) -> None:
        costs.validate(system.net)
        limit = as_cost(threshold, "the threshold")
        vars(self).update(system=system, trace=as_trace(trace), threshold=limit, costs=costs)


@dataclass(frozen=True, init=False)
class Member:
    """Is the trace in the system's language? The witness is a complete firing sequence."""

    system: AcceptingSystem
    trace: Trace

    def __init__(self, system: AcceptingSystem, trace: Iterable[str]) -> None:
        vars(self).update(system=system, trace=as_trace(trace))


@dataclass(frozen=True)
class Reach:
    """Is the final marking reachable? The witness is a firing sequence."""

    system: AcceptingSystem


@dataclass(frozen=True, init=False)
class MinCostReach:
    """Is the final marking reachable at a cost of at most `threshold`?

    `costs` goes by transition id, and an omitted cost is 0. The witness is a firing sequence.
    """

    system: AcceptingSystem
    costs: Mapping[str, Cost] = field(hash=False)
    threshold: Cost

    def __init__(
        self, system: AcceptingSystem, costs: Mapping[str, CostLike], threshold: CostLike = 0
    ) -> None:
        exact = Costs(model=costs)
        exact.validate(system.net)
        limit = as_cost(threshold, "the threshold")
        vars(self).update(system=system, costs=dict(exact.model), threshold=limit)

    def move_costs(self) -> Costs:
        """The same costs, as those of the model moves in an alignment of the empty trace."""
        return Costs(model={t.id: self.costs.get(t.id, 0) for t in self.system.net.transitions})


Problem = Align | Member | Reach | MinCostReach


@dataclass(frozen=True)
class Instance:
    """An Align problem with what is known of it: the content of an instance folder."""

    problem: Align
    answer: bool | None = None
    optimal_cost: Cost | None = None
    classes: tuple[str, ...] = ()
    origin: Mapping[str, Any] = field(default_factory=dict, hash=False)
