"""The model under examination, and the verdicts that several arguments can come to."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from satalign.analysis.blocks import Block, recover_blocks
from satalign.analysis.classes.verdict import Verdict, Witness, no
from satalign.analysis.indexed import IndexedSystem
from satalign.imports import load
from satalign.model import AcceptingSystem, FiringSequence

Steps = Iterable[int]


class Subject(IndexedSystem):
    """A system with its graph. There, transition `t` is the node `t`, and place `p` is `~p`."""

    def __init__(self, system: AcceptingSystem) -> None:
        super().__init__(system)
        self.net = system.net

    @cached_property
    def graph(self) -> Any:
        graph = load("networkx").DiGraph()
        graph.add_nodes_from([*(~p for p in self.places), *self.transitions])
        graph.add_edges_from((~p, t) for t in self.transitions for p, _ in self.preset[t])
        graph.add_edges_from((t, ~p) for t in self.transitions for p, _ in self.postset[t])
        return graph

    @cached_property
    def blocks(self) -> Block | None:
        return recover_blocks(self)

    def name(self, node: int) -> str:
        return self.net.places[~node] if node < 0 else self.net.transitions[node].id

    def describe(self, node: int) -> str:
        return f"{'place' if node < 0 else 'transition'} {self.name(node)!r}"

    def place_names(self, places: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.net.places[p] for p in sorted(places))

    def ids(self, steps: Steps) -> FiringSequence:
        return tuple(self.net.transitions[t].id for t in steps)

    def after(self, steps: Steps) -> list[int]:
        """The marking that a firing sequence leads to."""
        tokens = list(self.initial)
        for t in steps:
            for p, change in self.effect[t].items():
                tokens[p] += change
        return tokens

    def complete_run(self, steps: Steps) -> Verdict:
        witness = Witness("run", sequence=self.ids(steps))
        return Verdict(True, "a firing sequence reaches the final marking", witness)

    def overflow(self, steps: list[int]) -> Verdict:
        tokens = self.after(steps)
        place = ~tokens.index(max(tokens))
        reason = f"{self.describe(place)} can hold {max(tokens)} tokens"
        return no(reason, "overflow", self.name(place), sequence=self.ids(steps))

    def pump(self, steps: list[int], start: int) -> Verdict:
        """The steps from `start` on lose no token and gain one."""
        before, after = self.after(steps[:start]), self.after(steps)
        place = next(~p for p in self.places if after[p] > before[p])
        reason = f"a cycle can repeat for ever, adding tokens to {self.describe(place)}"
        ids = self.ids(steps)
        return no(reason, "pump", self.name(place), sequence=ids[:start], cycle=ids[start:])

    def conflict(self, steps: Steps, winner: int, loser: int) -> Verdict:
        pair = self.name(winner), self.name(loser)
        reason = f"firing {pair[0]!r} disables {pair[1]!r}"
        return no(reason, "conflict", *pair, sequence=self.ids(steps))

    def improper(self, steps: Steps) -> Verdict:
        reason = "the final marking can be reached with tokens left over"
        return no(reason, "improper", sequence=self.ids(steps))

    def dead(self, steps: Steps, t: int, proof: str, **evidence: Any) -> Verdict:
        ids = self.ids(steps)
        reason = f"{self.describe(t)} can {'die' if ids else 'never fire'}: {proof}"
        return no(reason, "dead", self.name(t), sequence=ids, **evidence)

    def cut_off(self, steps: Steps, goal: str, proof: str, **evidence: Any) -> Verdict:
        """After the steps there is no way to the goal: the `initial` or the `final` marking."""
        ids = self.ids(steps)
        reason = f"the {goal} marking {'can become' if ids else 'is'} unreachable: {proof}"
        return no(reason, f"{goal}_unreachable", sequence=ids, **evidence)

    def goal(self, name: str) -> tuple[int, ...]:
        return self.initial if name == "initial" else self.final

    @cached_property
    def rivals(self) -> list[list[int]]:
        """For each transition, the others that it might disable."""
        return [
            sorted({u for p, n in column.items() if n < 0 for u in self.consumers[p]} - {t})
            for t, column in enumerate(self.effect)
        ]
