"""Choose an engine by the model's class and size, and fall back when one runs out of room."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, cast

from satalign.analysis.block_measures import label_shared_in_parallel, marking_counts
from satalign.analysis.blocks import Block
from satalign.analysis.facts import Facts
from satalign.analysis.knots import knotted_tree
from satalign.analysis.rounds import is_safe_and_acyclic
from satalign.checker import Checker
from satalign.deadline import Deadline, ExhaustedError
from satalign.engines.graph import TINY, matrix_size
from satalign.engines.interface import EVENTS, Engine, Outcome, Settings
from satalign.engines.registry import create
from satalign.engines.search import SearchEngine
from satalign.engines.tree import TreeEngine
from satalign.errors import NotApplicableError
from satalign.model import Operator, Trace

_MANY_TOKENS = 32  # on one place or arc, from where unary counters swell
_MODEST = 10_000  # markings, which a sweep handles as fast as search does an easy event
_MIDDLING = 30_000  # markings, explored in a few tenths of a second
_ARCS_PER_STATE = 200  # that the table handles in the time that search takes for one state
_BATCH = 16  # traces, from where a sweep is far quicker, as they share its steps
_GLANCE, _GLANCE_PER_EVENT, _PROBE = 3000, 30, 100_000  # states
_BRIEF = "a brief search was enough"
_ABOUT = "the net is block-structured with about {:,} markings"
_FEW_ROUNDS = 4
_LONG = 500  # events


class Choice(NamedTuple):
    engine: str
    reason: str
    states: int | None = None  # a limit for `search`
    bound: int | None = None  # a limit for `sat`
    root: Block | None = None  # a tree with knots, for `tree`


_SEARCH = Choice("search", "it needs no formula")


class AutoEngine(Engine):
    """Tries engines in turn until one settles the trace, and keeps the best that any finds."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        super().__init__(facts, settings)
        self._engines: dict[tuple[str, int | None], Engine] = {}
        if (settings.solver, settings.encoding) != (None, None):
            self._engine(Choice("sat", ""))  # refuses bad options now, not at some later trace

    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        best, earlier = None, ""
        for choice in self._choices(trace, deadline):
            try:
                outcome = self._run(choice, trace, deadline, threshold)
            except (ExhaustedError, NotApplicableError) as limit:
                outcome = Outcome(None, sum(map(self.facts.least_price, trace)), EVENTS, str(limit))
            outcome = Outcome(*outcome[:5], (choice.engine, choice.reason + earlier))
            if outcome.limit is None:
                return outcome
            best = outcome if best is None else self._merge(trace, best, outcome)
            price, enough = self._price(trace, best), -1 if threshold is None else threshold
            if price <= max(best.lower_bound, enough) or deadline.expired():
                break
            if choice.states is None and choice.bound is None:
                earlier = f" ({choice.engine} stopped: {outcome.limit})"
        assert best is not None
        return best

    def _engine(self, choice: Choice) -> Engine:
        key = choice.engine, choice.bound
        if key not in self._engines:
            settings = self.settings
            if choice.bound is not None:
                settings = replace(settings, bound=choice.bound)
            if choice.root is not None:
                self._engines[key] = TreeEngine(self.facts, settings, choice.root)
            else:
                self._engines[key] = create(choice.engine, self.facts, settings)
        return self._engines[key]

    def _run(
        self, choice: Choice, trace: Trace, deadline: Deadline, threshold: int | None
    ) -> Outcome:
        engine = self._engine(choice)
        if choice.states is not None:
            return cast(SearchEngine, engine).explore(trace, deadline, threshold, choice.states)
        return engine.solve(trace, deadline, threshold)

    def _price(self, trace: Trace, outcome: Outcome) -> float:
        if outcome.moves is None:
            return math.inf
        return int(self._checker.cost(trace, outcome.moves) * self.prices.scale)

    @cached_property
    def _checker(self) -> Checker:
        return Checker(self.system.system, self.facts.costs)

    def _merge(self, trace: Trace, old: Outcome, new: Outcome) -> Outcome:
        cheaper = old if self._price(trace, old) < self._price(trace, new) else new
        stronger = old if old.lower_bound > new.lower_bound else new
        return cheaper._replace(
            lower_bound=stronger.lower_bound, proof=stronger.proof, limit=new.limit
        )

    def _choices(self, trace: Trace, deadline: Deadline) -> Iterator[Choice]:
        """Each choice is worked out only if the ones before it have failed."""
        facts, settings = self.facts, self.settings
        if settings.solver or settings.encoding or settings.bound is not None:
            yield Choice("sat", "its options were given")
            return
        if facts.blocks is not None:
            # The table is linear in the trace, while splitting is at least quadratic.
            if len(trace) > _LONG:
                yield from sorted(self._for_blocks, key=lambda choice: choice.engine != "graph")
            else:
                yield from self._for_blocks
        elif facts.states.explore(self._table_size, deadline):
            yield Choice("graph", f"the system has only {len(facts.states):,} markings")
        if len(trace) <= _LONG and (root := facts.once(self._knotted, deadline)) is not None:
            yield Choice("tree", "the net is a process tree but for some small parts", root=root)
        if facts.blocks is not None or is_safe_and_acyclic(facts, deadline):
            yield from self._for_np(trace)
        else:
            yield from self._for_others(trace, deadline)

    def _knotted(self, facts: Facts, deadline: Deadline) -> Block | None:
        if facts.blocks and label_shared_in_parallel(self.system, facts.blocks) is None:
            return None  # the plain tree has had its turn
        return knotted_tree(self.system, matrix_size(facts, self.settings.expected), deadline)

    @cached_property
    def _events(self) -> int:
        return sum(map(len, self.settings.expected or ()))

    @cached_property
    def _table_size(self) -> int:
        """The most markings for which the graph engine's preparation surely pays."""
        return max(matrix_size(self.facts, self.settings.expected), min(_MODEST, self._events // 3))

    @cached_property
    def _counts(self) -> dict[Block, int]:
        assert self.facts.blocks is not None
        return marking_counts(self.facts.blocks)

    @cached_property
    def _for_blocks(self) -> list[Choice]:
        root = self.facts.blocks
        assert root is not None
        counts = self._counts
        markings = counts[root]
        table = [Choice("graph", _ABOUT.format(markings))]
        if markings > self._table_size:
            table = []
        if label_shared_in_parallel(self.system, root) is not None:
            return table
        tree = [Choice("tree", "the net is a process tree whose parallel branches share no label")]
        loops = [count for block, count in counts.items() if block.operator is Operator.LOOP]
        repeated = any(len(carriers) > 1 for carriers in self.system.labelled.values())
        # Splitting gains little where one loop has most markings, or labels tie the parts together.
        splits = markings > max(TINY, 2 * max(loops, default=0)) and not repeated
        return tree + table if splits else table + tree

    def _for_np(self, trace: Trace) -> Iterator[Choice]:
        root, acyclic = self.facts.blocks, self.system.topological_order is not None
        # A glance that costs a fraction of what it takes to write the formula.
        glance = len(trace) * len(self.system.transitions)
        if acyclic:
            glance = self.system.pairings(trace) // 2
        yield Choice("search", _BRIEF, states=10 + glance)
        if root is not None and not acyclic:  # the order encoding is as quick as a sweep
            markings = self._counts[root]
            if self._table_size < markings <= min(_MIDDLING, 2 * self._events):
                yield Choice("graph", _ABOUT.format(markings))
        kind = "block-structured" if root else "safe and acyclic"
        yield Choice("sat", f"the net is {kind}, so Align is in NP and one formula is complete")
        yield _SEARCH

    def _for_others(self, trace: Trace, deadline: Deadline) -> Iterator[Choice]:
        system, states = self.system, self.facts.states
        glance = _GLANCE + _GLANCE_PER_EVENT * len(trace)
        yield Choice("search", _BRIEF, states=glance)
        if states.explore(_MIDDLING, deadline):
            # Search for as long as the table would take, so as to lose at most half the time.
            even = len(trace) * len(states.fired) // _ARCS_PER_STATE
            if even > glance and len(self.settings.expected or ()) < _BATCH:
                yield Choice("search", _BRIEF, states=even)
            yield Choice("graph", f"the system has {len(states):,} markings")
        crowded = system.most_tokens >= _MANY_TOKENS
        if system.topological_order is not None:
            if not crowded:
                yield Choice("sat", "the net is acyclic, with few tokens")
            yield Choice("ilp", "the net is acyclic, so the layered marking equation is exact")
            yield _SEARCH
        elif crowded:
            yield Choice("smt", "the net has many tokens, which integers hold best")
            yield _SEARCH
        else:
            yield Choice("search", _BRIEF, states=_PROBE)
            yield Choice("sat", "a few rounds were enough", bound=_FEW_ROUNDS)
            yield Choice("search", "the net is in no class with short alignments")
            yield Choice("sat", "search ran out of memory")
