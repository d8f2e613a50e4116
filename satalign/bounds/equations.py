"""The marking equations of a model and of a trace, whose potentials all engines share."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

from satalign.analysis.facts import Facts
from satalign.bounds.layered import LayeredEquation, Skeleton
from satalign.bounds.plain import Dual, PlainEquation
from satalign.bounds.potential import Potential, Relaxation, units
from satalign.bounds.support import usable_transitions
from satalign.deadline import NEVER, Deadline
from satalign.model import Trace
from satalign.steps import Steps

PLAIN = "lower bound from the marking equation"
LAYERED = "lower bound from one marking equation per gap"

_POOL = 24  # duals that later traces inherit
_BYTES_PER_COLUMN = 3000  # of a layered program, which is to take a quarter of the memory
_WEIGHTS = 3_000_000  # in a layered potential
_PATHS = 2_000_000  # key places times transitions


class ModelEquations:
    """What outlasts a trace. Only the traces that are *learnt* from change `pool` and `bases`."""

    def __init__(self, facts: Facts, deadline: Deadline) -> None:
        self._facts, self._setting_up = facts, self._set_up()
        self._work: list[int] = []
        self.pool: list[Dual] = []
        self.ready = False

    def prepare(self) -> Steps[None]:
        """Every trace is charged the same work, so that none depends on coming first."""
        yield from self._work
        while not self.ready:
            try:
                work = next(self._setting_up, None)
            except BaseException:  # which ends a generator for good
                self._setting_up, self._work = self._set_up(), []
                raise
            if work is not None:
                self._work.append(work // 16)
                yield work // 16

    def _set_up(self) -> Steps[None]:
        facts, initial = self._facts, self._facts.system.initial
        self.initial = {p: count for p, count in enumerate(initial) if count}
        self.usable = yield from usable_transitions(facts)
        self.relaxations = [Relaxation(facts, self.usable, unit) for unit in units(facts)]
        self.plain = [PlainEquation(relaxation) for relaxation in self.relaxations]
        for equation in self.plain:
            yield from equation.solve((), self.initial)
        self.bases: list[Any] = [equation.simplex.basis() for equation in self.plain]
        self.ready = True

    @cached_property
    def skeletons(self) -> list[Skeleton]:
        system = self._facts.system
        arcs = ((*system.preset[t], *system.postset[t]) for t in self.usable)
        if len({p for ends in arcs if len(ends) > 2 for p, _ in ends}) * len(self.usable) > _PATHS:
            return []
        return [Skeleton(relaxation) for relaxation in self.relaxations]


class TraceEquations:
    """`potentials` only grows. Each bound for the whole trace is reported to `prove`."""

    def __init__(
        self,
        facts: Facts,
        trace: Trace,
        prove: Callable[[int, str], None],
        *,
        memory: int,
        learning: bool = False,
    ) -> None:
        self.model = facts.once(ModelEquations, NEVER)
        self._trace, self._prove, self._learning = trace, prove, learning
        self._room = (memory << 20) // _BYTES_PER_COLUMN
        self._places = len(facts.system.places)
        self.potentials = [dual.along(trace) for dual in self.model.pool]
        self._duals = self.model.pool.copy()
        self._layers: list[LayeredEquation] = []
        self._first_plain, self._first_layered = self._start_plain(), self._start_layered()

    def plain(self) -> Iterator[int]:
        """Solve the plain equation for the whole trace. One engine may go on where another left."""
        for work in self._first_plain:  # noqa: UP028 (`yield from` would close it for all)
            yield work

    def layered(self) -> Iterator[int]:
        """The same for the layered equation, unless it is too large."""
        yield from self.plain()
        for work in self._first_layered:  # noqa: UP028
            yield work

    def layered_size(self) -> int | None:
        """The columns of the layered equation; `None` if it is too large. Needs `plain` first."""
        if (len(self._trace) + 1) * self._places > _WEIGHTS or not self.model.skeletons:
            return None
        size = self.model.skeletons[0].size(self._trace)
        return size if size <= self._room else None

    def best(self) -> Potential | None:
        """The potential with the highest bound for the whole trace; the latest, among equals."""
        return max(reversed(self.potentials), key=self._at_start, default=None)

    def _at_start(self, potential: Potential) -> int:
        return potential.at(0, self.model.initial)

    def _start_plain(self) -> Steps[None]:
        model = self.model
        yield from model.prepare()
        for equation, basis in zip(model.plain, model.bases, strict=True):
            equation.simplex.restart(basis)
        known = max(map(self._at_start, self.potentials), default=-1)
        self._prove(known, PLAIN)
        yield from self.raise_plain(0, model.initial, known)
        if self._learning:
            model.bases = [equation.simplex.basis() for equation in model.plain]

    def _start_layered(self) -> Steps[None]:
        if self._trace and (size := self.layered_size()) is not None:
            self._layers = [LayeredEquation(s, self._trace) for s in self.model.skeletons]
            yield size
            yield from self.raise_layered(0, self.model.initial, -1)

    def raise_plain(self, position: int, tokens: Mapping[int, int], known: int) -> Steps[bool]:
        """Look for a potential that gives a state more than its `known` estimate."""
        raised = False
        for equation in self.model.plain:
            dual = yield from equation.solve(self._trace[position:], tokens)
            yield len(self._trace) // 4
            if dual is not None and self._keep(dual.along(self._trace), position, tokens, known):
                raised = True
                self._duals.append(dual)
                self._prove(self._at_start(self.potentials[-1]), PLAIN)
                if self._learning and len(self.model.pool) < _POOL:
                    self.model.pool.append(dual)
        return raised

    def raise_layered(self, position: int, tokens: Mapping[int, int], known: int) -> Steps[bool]:
        """The same with the layered equation, once `layered` is through."""
        raised = False
        for equation in self._layers:
            potential = yield from equation.solve(position, tokens)
            if potential is not None and self._keep(potential, position, tokens, known):
                raised = True
                self._prove(self._at_start(potential), LAYERED)
        return raised

    def elsewhere(self, events: Trace, tokens: Mapping[int, int]) -> Steps[list[Potential]]:
        """Potentials for other events and another marking, once `plain` is through."""
        duals: list[Dual | None] = [*self._duals[-_POOL:]]
        for equation in self.model.plain:
            duals.append((yield from equation.solve(events, tokens)))
        return [dual.along(events) for dual in duals if dual is not None]

    def _keep(
        self, potential: Potential, position: int, tokens: Mapping[int, int], known: int
    ) -> bool:
        held = sum(other.weights.size for other in self.potentials)
        if held > 2 * _WEIGHTS or potential.at(position, tokens) <= known:
            return False
        self.potentials.append(potential)
        return True
