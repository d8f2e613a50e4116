"""The runs of a safe acyclic system, as sets of transitions: each fires at most once."""

from functools import cached_property

from satalign.analysis.blocks import Block
from satalign.analysis.facts import Facts
from satalign.analysis.twins import senior_twins
from satalign.encoding.cnf import FALSE, TRUE, Cnf
from satalign.model import Operator

_SHORT = 48  # visible ancestors per transition, on average


class Runs:
    """The part of the order encoding that all traces share.

    `used[t]` says that t fires. `before[t]` lists the transitions that, if they fire, precede
    it, each with a literal that says whether t is the one that takes their token.
    """

    def __init__(self, facts: Facts) -> None:
        system = self._system = facts.system
        self.cnf, self._structured = Cnf(), facts.blocks is not None
        assert system.topological_order is not None
        self.order = facts.blocks.transitions() if facts.blocks else system.topological_order
        self.used = [FALSE] * len(system.transitions)
        if facts.blocks is not None:
            self._choose_branches(facts.blocks)
        else:
            self._conserve_tokens()
        before: list[dict[int, int]] = [{} for _ in system.transitions]
        for t in system.transitions:
            for p, _ in system.preset[t]:
                alone = len(system.consumers[p]) == 1 and not system.final[p]
                for u in system.producers[p]:
                    before[t][u] = TRUE if alone else self.used[t]
        for t, senior in senior_twins(facts).items():
            before[t][senior] = TRUE
        self.before = [list(pairs.items()) for pairs in before]

    @cached_property
    def ancestors(self) -> list[list[int]] | None:
        """For each transition, the visible ones that precede it in every run that has both.

        `None` if they are many, or if the net is no tree, so that the order depends on the run.
        """
        if not self._structured:
            return None
        labels, room = self._system.labels, _SHORT * len(self.order)
        found: list[set[int]] = [set() for _ in labels]
        for t in self.order:
            for u, _ in self.before[t]:
                found[t] |= found[u]
                if labels[u] is not None:
                    found[t].add(u)
            if (room := room - len(found[t])) < 0:
                return None
        return [sorted(earlier) for earlier in found]

    def _choose_branches(self, root: Block) -> None:
        """In a tree without loops, one variable per branch of a choice is enough."""
        stack = [(root, TRUE)]
        while stack:
            block, runs = stack.pop()
            if block.operator is None:
                self.used[block.transition] = runs
            elif block.operator is Operator.CHOICE:
                branches = self.cnf.block(len(block.children))
                self.cnf.at_most_one([-runs, *branches])
                self.cnf.add(-runs, *branches)
                stack += zip(block.children, branches, strict=True)
            else:
                stack += ((child, runs) for child in block.children)

    def _conserve_tokens(self) -> None:
        """A place gets at most one token in a run, and then exactly one taker or the end has it."""
        system, cnf = self._system, self.cnf
        for t in self.order:
            if any(weight > 1 for _, weight in (*system.preset[t], *system.postset[t])):
                continue  # it cannot fire in a safe system
            self.used[t] = self._forced(t) or cnf.new()
        for p in system.places:
            givers = [self.used[t] for t in system.producers[p]] + [TRUE] * system.initial[p]
            takers = [self.used[t] for t in system.consumers[p]] + [TRUE] * system.final[p]
            if len(givers) == 1 and givers == takers:
                continue
            marked = -cnf.none_of(givers)
            cnf.at_most_one([-marked, *takers])
            cnf.add(-marked, *takers)

    def _forced(self, t: int) -> int | None:
        """The literal of the only source of a token that nothing but t can take, if any."""
        system = self._system
        for p, _ in system.preset[t]:
            if len(system.consumers[p]) == 1 and not system.final[p]:
                if system.initial[p]:
                    return TRUE
                if len(system.producers[p]) == 1:
                    return self.used[system.producers[p][0]]
        return None
