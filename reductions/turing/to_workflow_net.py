"""A Turing machine with bounded space to Align on safe and sound workflow nets.

A marking is a configuration of the normal form, and each step is a silent transition. The
trace is the single event `acc`. Transitions labelled `aux` see to soundness, at a cost.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import ClassVar

from reductions.problems.nets import ALIGN
from reductions.reduction import Reduction
from reductions.rules.tools import in_step
from reductions.turing.acceptance import ACCEPTANCE, Acceptance
from reductions.turing.machine import Machine, Run
from reductions.turing.normal_form import Phase, State, Step, normal_form
from satalign.limits import INSTANCE_SIZE
from satalign.model import AcceptingSystem, Align, Alignment, Cost, Net, Transition

ACC, AUX = "acc", "aux"
_STEP_SIZE = 19  # three transitions and their arcs


class MachineToWorkflowNet(Reduction[Machine, Run, Align, Alignment]):
    """Simulate a Turing machine by silent transitions, and ask for cost 0.

    A machine that loops, leaves its space or lacks a rule does not accept. To keep the net
    sound without running the machine, any working state may give up, by an `aux` transition
    to the rejecting state.

    The tape has a spare blank cell that no step touches, and that auxiliary mode leaves
    unmarked. So there are always two cells, and auxiliary mode can neither accept nor give up.

    >>> from reductions.turing import palindromes
    >>> from satalign.aligner import decide
    >>> reduction = MachineToWorkflowNet(palindromes("a"))
    >>> [rule.successor for rule in reduction.backward(decide(reduction.target()).witness)]
    ['holda', 'lasta', 'yes']
    """

    name = "tm-to-workflow-net"
    takes, gives = ACCEPTANCE, ALIGN
    promises: ClassVar[tuple[str, ...]] = (
        "workflow_net",
        "bounded",
        "safe",
        "quasi_live",
        "easy_sound",
        "sound",
    )
    _spare: ClassVar[tuple[str, ...]] = ("spare-cell",)

    def target(self) -> Align:
        return Align(self.system, [ACC])

    def forward(self, witness: Run) -> Alignment:
        machine, run = self.source, ["start"]
        ids = {step[:3]: id for id, step in self._steps.items()}
        state: State = machine.start
        head, tape = 0, list(machine.tape)
        for _ in range(len(witness) + 2 * machine.space + 1):
            run.append(ids[state, tape[head], head])
            step = self._steps[run[-1]]
            tape[head] = step.write
            state, head = step.successor, step.next_cell
            if state is Phase.ACCEPTED:
                break
        return in_step(self.system.net, [*run, "accept"])

    def backward(self, witness: Alignment) -> Run:
        steps = (self._steps[id] for _, id in witness if id in self._steps)
        return tuple(step.rule for step in steps if step.rule is not None)

    def size_bound(self) -> int:
        states, symbols = len(self._state_names), len(self._symbol_names)
        return (_STEP_SIZE + 1) * (states + 1) * (symbols + 1) * (self.source.space + 1)

    def optimal_cost(self, answer: bool) -> Cost:
        return 0 if answer else 1  # `on.accept`, then `accept` in step

    @cached_property
    def _steps(self) -> dict[str, Step]:
        # Every cell has a step, so the first check comes before any tape is laid out.
        INSTANCE_SIZE.check(_STEP_SIZE * self.source.space, "the net of this machine")
        steps = list(islice(normal_form(self.source), INSTANCE_SIZE.maximum // _STEP_SIZE + 1))
        INSTANCE_SIZE.check(_STEP_SIZE * len(steps), "the net of this machine")
        states, symbols = self._state_names, self._symbol_names
        return {f"step.{states[s.state]}.{symbols[s.read]}.{s.cell}": s for s in steps}

    @cached_property
    def system(self) -> AcceptingSystem:
        machine, steps = self.source, self._steps
        first = self._configuration(machine.start, machine.tape)
        transitions = [Transition("start", None, "source", first)]
        for id, label, phase in (("accept", ACC, Phase.ACCEPTED), ("reject", None, Phase.REJECTED)):
            last = self._configuration(phase, (machine.blank,) * (machine.space + 1))
            transitions.append(Transition(id, label, last, "sink"))
            transitions.append(Transition(f"on.{id}", AUX, "source", last))
        for id, step in steps.items():
            before = [self._state(step.state), f"head.{step.cell}"]
            after = [self._state(step.successor), f"head.{step.next_cell}"]
            before.append(self._cell(step.cell, step.read))
            after.append(self._cell(step.cell, step.write))
            transitions += [
                Transition(id, None, before, after),
                Transition(f"on.{id}", AUX, "source", ["aux", *before]),
                Transition(f"off.{id}", AUX, ["aux", *after], "sink"),
            ]
        return AcceptingSystem(Net([*transitions, *self._ways_out()]), "source", "sink")

    def _ways_out(self) -> Iterator[Transition]:
        """Let each working state give up. Its gadget marks no head, so no step can follow."""
        machine = self.source
        states = dict.fromkeys(step.state for step in self._steps.values())
        working = [q for q in states if isinstance(q, str) and not machine.halts_in(q)]
        after = [self._state(machine.reject), *self._spare]
        for state in working:
            id, before = f"give-up.{self._state_names[state]}", [self._state(state), *self._spare]
            yield Transition(id, AUX, before, after)
            yield Transition(f"on.{id}", AUX, "source", ["aux", *before])
        if working:
            yield Transition("off.give-up", AUX, ["aux", *after], "sink")

    def _configuration(self, state: State, tape: tuple[str, ...]) -> list[str]:
        cells = (self._cell(cell, symbol) for cell, symbol in enumerate(tape))
        return [self._state(state), "head.0", *cells, *self._spare]

    def _state(self, state: State) -> str:
        return f"state.{self._state_names[state]}"

    def _cell(self, cell: int, symbol: str) -> str:
        return f"cell.{cell}.{self._symbol_names[symbol]}"

    @cached_property
    def _state_names(self) -> dict[State, str]:
        machine = self.source
        states = [machine.start, machine.accept, machine.reject]
        states += (q for rule in machine.rules for q in (rule.state, rule.successor))
        return dict([*_plain_names(states).items(), *((phase, phase.value) for phase in Phase)])

    @cached_property
    def _symbol_names(self) -> dict[str, str]:
        machine = self.source
        used = (symbol for rule in machine.rules for symbol in (rule.read, rule.write))
        return _plain_names([machine.blank, *machine.input, *used])


class PrintedMachineToWorkflowNet(MachineToWorkflowNet):
    """Simulate a Turing machine as printed: with no spare cell, and no way out of a loop.

    The paper assumes that the machine halts. With space 0, the three tokens of auxiliary mode
    are a whole configuration, so a final transition can fire and strand the token in `aux`.
    """

    takes = Acceptance("halting")
    _spare = ()

    def _ways_out(self) -> Iterator[Transition]:
        return iter(())


def _plain_names(texts: list[str]) -> dict[str, str]:
    """Names that are safe in an id: letters and digits stay, and other texts are numbered.

    >>> _plain_names(["_", "q0", "a.b", "_"])
    {'_': '_0', 'q0': 'q0', 'a.b': '_2'}
    """
    return {
        text: text if re.fullmatch("[A-Za-z0-9]{1,30}", text) else f"_{number}"
        for number, text in enumerate(dict.fromkeys(texts))
    }
