"""The normal form that the proof assumes: total, within its space, and tidy when it halts.

Like the net, it knows the position of its head, so it needs no marks at the ends of the tape.
"""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from reductions.turing.machine import MOVES, Machine, Rule


class Phase(Enum):
    """The added states. They are not text, so none can be a state of the machine."""

    WIPE_ACCEPT = "wipe-accept"
    WIPE_REJECT = "wipe-reject"
    ACCEPTED = "has-accepted"
    REJECTED = "has-rejected"


State = str | Phase


class Step(NamedTuple):
    """The paper's t[q, a, i] with its effect; `rule` is the machine's rule, if it applies one."""

    state: State
    read: str
    cell: int
    successor: State
    write: str
    next_cell: int
    rule: Rule | None = None


def normal_form(machine: Machine) -> Iterator[Step]:
    """List the steps. Each configuration has one, until the head is back on a blank tape.

    A missing rule and a move off the tape lead to the rejecting state. From either halting
    state the head walks to the last cell and wipes the tape on its way back.

    Only steps that may occur are listed: state q may meet symbol a in cell i if some step
    brings q to i, and some step or the input puts a there. That is a fixed point over pairs,
    found in polynomial time, and not a run.

    >>> for step in normal_form(Machine([], "1", 0)):
    ...     print(step[:5])
    ('q0', '1', 0, 'no', '1')
    ('no', '1', 0, <Phase.REJECTED: 'has-rejected'>, '_')
    """
    states: list[list[str]] = [[] for _ in range(machine.space + 1)]
    symbols = [[symbol] for symbol in machine.tape]
    states[0].append(machine.start)
    meetings = [(machine.start, symbols[0][0], 0)]
    for state, symbol, cell in meetings:
        if machine.halts_in(state):
            continue
        rule = machine.rule(state, symbol)
        if rule is not None and 0 <= cell + MOVES[rule.move] <= machine.space:
            successor, write, there = rule.successor, rule.write, cell + MOVES[rule.move]
        else:
            rule, successor, write, there = None, machine.reject, symbol, cell
        yield Step(state, symbol, cell, successor, write, there, rule)
        if write not in symbols[cell]:
            symbols[cell].append(write)
            meetings += [(known, write, cell) for known in states[cell]]
        if successor not in states[there]:
            states[there].append(successor)
            meetings += [(successor, known, there) for known in symbols[there]]
    accepts_at = [cell for cell, here in enumerate(states) if machine.accept in here]
    if accepts_at:
        yield from _tidy(machine, symbols, True, accepts_at[0])
    yield from _tidy(machine, symbols, False, 0)  # a run may be given up in any cell


def _tidy(machine: Machine, symbols: list[list[str]], accepted: bool, first: int) -> Iterator[Step]:
    halt, wipe, end = (
        (machine.accept, Phase.WIPE_ACCEPT, Phase.ACCEPTED)
        if accepted
        else (machine.reject, Phase.WIPE_REJECT, Phase.REJECTED)
    )
    for cell in range(first, machine.space):
        for symbol in symbols[cell]:
            yield Step(halt, symbol, cell, halt, symbol, cell + 1)
    for cell in range(machine.space, -1, -1):
        state = halt if cell == machine.space else wipe
        for symbol in symbols[cell]:
            yield Step(state, symbol, cell, wipe if cell else end, machine.blank, max(cell - 1, 0))
