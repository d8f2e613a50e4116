"""Deterministic one-tape Turing machines, each with its input and its space."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from satalign.errors import InputError

MOVES = {"L": -1, "S": 0, "R": 1}


class Rule(NamedTuple):
    """In `state`, on the symbol `read`: go to `successor`, `write`, and `move` L, R or S."""

    state: str
    read: str
    successor: str
    write: str
    move: str


Run = tuple[Rule, ...]  # the rules in the order in which they apply


class Configuration(NamedTuple):
    state: str
    head: int
    tape: tuple[str, ...]


class Verdict(Enum):
    """How a run ends. Only the first is a yes."""

    ACCEPTS = "accepts"
    REJECTS = "rejects"
    LACKS_RULE = "has no rule for a state and symbol that it meets"
    LEAVES_SPACE = "leaves its space"
    LOOPS = "repeats a configuration"


@dataclass(frozen=True, init=False)
class Machine:
    """A machine about to start in cell 0, with the input at the left of the cells 0 to `space`.

    It halts in the states `accept` and `reject`, so rules for those never apply.

    >>> machine = Machine([("q0", "1", "q0", "0", "R"), ("q0", "_", "yes", "_", "S")], "11", 2)
    >>> machine.verdict(), list(machine.configurations())[-1]
    (<Verdict.ACCEPTS: 'accepts'>, Configuration(state='yes', head=2, tape=('0', '0', '_')))
    """

    rules: tuple[Rule, ...]
    input: tuple[str, ...]
    space: int
    start: str
    accept: str
    reject: str
    blank: str

    def __init__(
        self,
        rules: Iterable[Iterable[str]],
        input: Iterable[str],
        space: int,
        *,
        start: str = "q0",
        accept: str = "yes",
        reject: str = "no",
        blank: str = "_",
    ) -> None:
        names = {"start": start, "accept": accept, "reject": reject, "blank": blank}
        word = tuple(input)
        for what, name in (*names.items(), *(("a symbol of the input", a) for a in word)):
            if not isinstance(name, str):
                raise InputError(f"{what} must be text, not {name!r:.60}")
        if accept == reject:
            raise InputError(f"the state {accept!r} cannot both accept and reject")
        if type(space) is not int or space < 0:
            raise InputError(f"space must be a whole number, 0 or more, not {space!r:.60}")
        if len(word) > space + 1:
            raise InputError(f"an input of {len(word)} symbols does not fit in cells 0 to {space}")
        vars(self).update(rules=_deterministic(rules), input=word, space=space, **names)

    @cached_property
    def _table(self) -> dict[tuple[str, str], Rule]:
        return {(r.state, r.read): r for r in self.rules if not self.halts_in(r.state)}

    def halts_in(self, state: str) -> bool:
        return state in (self.accept, self.reject)

    def rule(self, state: str, symbol: str) -> Rule | None:
        """The rule that applies, if any."""
        return self._table.get((state, symbol))

    @property
    def tape(self) -> tuple[str, ...]:
        """The content of the cells at the start."""
        return self.input + (self.blank,) * (self.space + 1 - len(self.input))

    def configurations(self) -> Iterator[Configuration]:
        """The computation, which is endless if the machine loops."""
        state, head, tape = self.start, 0, list(self.tape)
        while True:
            yield Configuration(state, head, tuple(tape))
            rule = self.rule(state, tape[head])
            if rule is None or not 0 <= head + MOVES[rule.move] <= self.space:
                return
            tape[head] = rule.write
            state, head = rule.successor, head + MOVES[rule.move]

    def steps(self) -> Iterator[Rule | Verdict]:
        """Yield each rule as it applies, and last the verdict. This always ends."""
        state, head, tape = self.start, 0, list(self.tape)
        # Brent's cycle detection: compare with a landmark that moves at each power of two.
        landmark, taken = (state, head, tape.copy()), 0
        while rule := self.rule(state, tape[head]):
            tape[head] = rule.write
            state, head = rule.successor, head + MOVES[rule.move]
            if not 0 <= head <= self.space:
                yield Verdict.LEAVES_SPACE
                return
            yield rule
            if (state, head, tape) == landmark:
                yield Verdict.LOOPS
                return
            taken += 1
            if taken.bit_count() == 1:
                landmark = state, head, tape.copy()
        halted = {self.accept: Verdict.ACCEPTS, self.reject: Verdict.REJECTS}
        yield halted.get(state, Verdict.LACKS_RULE)

    def verdict(self) -> Verdict:
        """Run the machine to its end, which may take time exponential in the space."""
        return next(step for step in self.steps() if isinstance(step, Verdict))


def _deterministic(rows: Iterable[Iterable[str]]) -> tuple[Rule, ...]:
    rules: dict[tuple[str, str], Rule] = {}
    for number, row in enumerate(rows, 1):
        if not (
            isinstance(row, list | tuple) and len(row) == 5 and all(isinstance(x, str) for x in row)
        ):
            raise InputError(
                f"rule {number} must be five texts, [state, read, next state, write, move], "
                f"not {row!r:.60}"
            )
        rule = Rule(*row)
        if rule.move not in MOVES:
            raise InputError(f"rule {number} must move L, R or S, not {rule.move!r:.60}")
        if rules.setdefault((rule.state, rule.read), rule) != rule:
            raise InputError(
                f"the machine must be deterministic, but rule {number} is a second one "
                f"for the state {rule.state!r} and the symbol {rule.read!r}"
            )
    return tuple(rules.values())
