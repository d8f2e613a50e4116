"""The paper's four problems on accepting systems: Align, Member, Reach and MinCostReach."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import Any, TypeVar

from reductions.problem import Json, Problem, Search, Witness
from reductions.problems import fields
from reductions.problems.brute_force import find_alignment
from reductions.problems.sequences import disturb, without_one, words
from reductions.problems.small_systems import crowded, random_system, shrink_system, tiny_systems
from reductions.problems.system_classes import in_class
from reductions.problems.system_json import read_system, write_system
from satalign import checker
from satalign.model import (
    AcceptingSystem,
    Align,
    Alignment,
    Cost,
    Costs,
    FiringSequence,
    Member,
    MinCostReach,
    Reach,
    Trace,
    firing_sequence,
)
from satalign.model.costs import cost_to_json

OnSystem = TypeVar("OnSystem", bound=Align | Member | Reach | MinCostReach)

_PRICES: tuple[Cost, ...] = (0, 0, 1, 1, 2, 3, Fraction(1, 2), Fraction(2, 3))


def system_size(system: AcceptingSystem) -> int:
    """Places, transitions and arcs together."""
    return len(system.net.places) + len(system.net.transitions) + system.net.arc_count


class SystemProblem(Problem[OnSystem, Witness]):
    """A question about an accepting system, restricted to the classes in `requires`."""

    def __init__(self, *requires: str) -> None:
        self.requires = requires

    @abstractmethod
    def _ask(self, system: AcceptingSystem, like: OnSystem) -> OnSystem:
        """The same question about another system."""

    def check(self, case: OnSystem, witness: Any) -> None:
        checker.check(case, witness)

    def classes(self, case: OnSystem, names: Sequence[str]) -> Mapping[str, bool | None]:
        return {name: in_class(case.system, name) for name in names}

    def size(self, case: OnSystem) -> int:
        return system_size(case.system) + len(getattr(case, "trace", ()))

    def stretched(self, rng: Random) -> OnSystem:
        """Many tokens that lie idle, all tokens and weights multiplied, or a long trace."""
        case, many = self.random(rng), rng.choice([4, 11, 101, 300])
        system, style = case.system, rng.choice(["idle", "weights", "trace"])
        if style == "trace" and isinstance(case, Align | Member):
            longer = case.trace * rng.randint(0, 8) + tuple(rng.choices("ab", k=rng.randint(0, 20)))
            return replace(case, trace=longer)
        return self._ask(crowded(system, many, idle=style == "idle"), case)

    def shrink(self, case: OnSystem) -> Iterator[OnSystem]:
        return (self._ask(system, case) for system in shrink_system(case.system))


class AlignProblem(SystemProblem[Align, Alignment]):
    name = "Align"

    def solve(self, case: Align, search: Search) -> Alignment | None:
        return find_alignment(case, search)

    def tiny(self) -> Iterator[Align]:
        for system in tiny_systems(self.requires):
            yield from (Align(system, trace, 1) for trace in words(sorted(system.net.labels), 2))

    def random(self, rng: Random) -> Align:
        system, trace = random_system(rng, self.requires)
        if rng.random() < 0.5:
            return Align(system, disturb(trace, rng), rng.choice([0, 0, 1, 2]))
        ids = [t.id for t in system.net.transitions]
        visible = [t.id for t in system.net.transitions if not t.silent]
        costs = Costs(*(_random_prices(keys, rng) for keys in ("ab", ids, visible)))
        return Align(system, disturb(trace, rng), rng.choice(_PRICES), costs)

    def _ask(self, system: AcceptingSystem, like: Align) -> Align:
        model, sync = (_prices_in(system, table) for table in (like.costs.model, like.costs.sync))
        return Align(system, like.trace, like.threshold, Costs(like.costs.log, model, sync))

    def shrink(self, case: Align) -> Iterator[Align]:
        system, trace = case.system, case.trace
        for threshold in _lower(case.threshold):
            yield from (Align(system, trace, threshold, costs) for costs in (Costs(), case.costs))
        if case.costs != Costs():
            yield Align(system, trace, case.threshold)
        yield from super().shrink(case)
        for shorter in without_one(trace):
            yield (smaller := Align(system, shorter, case.threshold, case.costs))
            yield from super().shrink(smaller)

    def to_json(self, case: Align) -> Json:
        tables = {kind: _write_prices(table) for kind, table in vars(case.costs).items() if table}
        return {
            "model": write_system(case.system),
            "trace": fields.write_word(case.trace),
            "threshold": cost_to_json(case.threshold),
            **({"costs": tables} if tables else {}),
        }

    def from_json(self, data: Json, folder: Path) -> Align:
        fields.expect(data, ["model", "trace", "threshold"], ["costs"])
        tables = fields.expect(_optional_costs(data), [], ["log", "model", "sync"])
        costs = Costs(**{k: fields.typed(table, dict, f'"{k}"') for k, table in tables.items()})
        trace = fields.read_word(data["trace"], '"trace"')
        return Align(read_system(data["model"], folder), trace, data["threshold"], costs)


class MemberProblem(SystemProblem[Member, FiringSequence]):
    name = "Member"

    def solve(self, case: Member, search: Search) -> FiringSequence | None:
        return _find_run(case.system, case.trace, 0, Costs(), search)

    def tiny(self) -> Iterator[Member]:
        for system in tiny_systems(self.requires):
            yield from (Member(system, trace) for trace in words(sorted(system.net.labels), 2))

    def random(self, rng: Random) -> Member:
        system, trace = random_system(rng, self.requires)
        return Member(system, disturb(trace, rng))

    def _ask(self, system: AcceptingSystem, like: Member) -> Member:
        return Member(system, like.trace)

    def shrink(self, case: Member) -> Iterator[Member]:
        yield from super().shrink(case)
        for shorter in without_one(case.trace):
            yield (smaller := Member(case.system, shorter))
            yield from super().shrink(smaller)

    def to_json(self, case: Member) -> Json:
        return {"model": write_system(case.system), "trace": fields.write_word(case.trace)}

    def from_json(self, data: Json, folder: Path) -> Member:
        fields.expect(data, ["model", "trace"])
        trace = fields.read_word(data["trace"], '"trace"')
        return Member(read_system(data["model"], folder), trace)


class ReachProblem(SystemProblem[Reach, FiringSequence]):
    name = "Reach"

    def solve(self, case: Reach, search: Search) -> FiringSequence | None:
        return MIN_COST_REACH.solve(MinCostReach(case.system, {}), search)

    def tiny(self) -> Iterator[Reach]:
        return map(Reach, tiny_systems(self.requires))

    def random(self, rng: Random) -> Reach:
        return Reach(random_system(rng, self.requires)[0])

    def _ask(self, system: AcceptingSystem, like: Reach) -> Reach:
        return Reach(system)

    def to_json(self, case: Reach) -> Json:
        return {"model": write_system(case.system)}

    def from_json(self, data: Json, folder: Path) -> Reach:
        return Reach(read_system(fields.expect(data, ["model"])["model"], folder))


class PricedProblem(SystemProblem[MinCostReach, Witness]):
    """A question about a system with a cost on each transition, and a threshold."""

    def tiny(self) -> Iterator[MinCostReach]:
        for system in tiny_systems(self.requires):
            costs = _prices_in(system, {"t1": 1})
            yield from (MinCostReach(system, costs, threshold) for threshold in (0, 1))

    def random(self, rng: Random) -> MinCostReach:
        system, _ = random_system(rng, self.requires)
        costs = _random_prices([t.id for t in system.net.transitions], rng)
        return MinCostReach(system, costs, rng.choice(_PRICES))

    def _ask(self, system: AcceptingSystem, like: MinCostReach) -> MinCostReach:
        return MinCostReach(system, _prices_in(system, like.costs), like.threshold)

    def shrink(self, case: MinCostReach) -> Iterator[MinCostReach]:
        yield from super().shrink(case)
        for rest in without_one(list(case.costs.items())):
            yield MinCostReach(case.system, dict(rest), case.threshold)
        for threshold in _lower(case.threshold):
            yield MinCostReach(case.system, case.costs, threshold)

    def to_json(self, case: MinCostReach) -> Json:
        return {
            "model": write_system(case.system),
            "costs": _write_prices(case.costs),
            "threshold": cost_to_json(case.threshold),
        }

    def from_json(self, data: Json, folder: Path) -> MinCostReach:
        fields.expect(data, ["model", "threshold"], ["costs"])
        costs = _optional_costs(data)
        return MinCostReach(read_system(data["model"], folder), costs, data["threshold"])


class MinCostReachProblem(PricedProblem[FiringSequence]):
    name = "MinCostReach"

    def solve(self, case: MinCostReach, search: Search) -> FiringSequence | None:
        return _find_run(case.system, (), case.threshold, case.move_costs(), search)


def _find_run(
    system: AcceptingSystem, trace: Trace, threshold: Cost, costs: Costs, search: Search
) -> FiringSequence | None:
    moves = find_alignment(Align(system, trace, threshold, costs), search)
    return None if moves is None else firing_sequence(moves)


def _optional_costs(data: Json) -> dict[str, Any]:
    return {} if data.get("costs") is None else fields.typed(data["costs"], dict, '"costs"')


def _random_prices(keys: Sequence[str], rng: Random) -> dict[str, Cost]:
    return {key: rng.choice(_PRICES) for key in keys if rng.random() < 0.8}


def _prices_in(system: AcceptingSystem, prices: Mapping[str, Cost]) -> dict[str, Cost]:
    return {t.id: prices[t.id] for t in system.net.transitions if t.id in prices}


def _write_prices(prices: Mapping[str, Cost]) -> Json:
    return {key: cost_to_json(cost) for key, cost in prices.items()}


def _lower(threshold: Cost) -> list[Cost]:
    return [0, max(0, threshold - 1)] if threshold else []


ALIGN = AlignProblem()
MEMBER = MemberProblem()
REACH = ReachProblem()
MIN_COST_REACH = MinCostReachProblem()
