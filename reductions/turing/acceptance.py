"""The source problem: does the machine accept its input within its space?"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product, zip_longest
from pathlib import Path
from random import Random

from reductions.problem import Json, Problem, Search
from reductions.problems import fields
from reductions.problems.sequences import without_one
from reductions.turing.examples import binary_counter, palindromes
from reductions.turing.machine import Machine, Rule, Run, Verdict
from satalign.errors import CheckError

_NAMES = ("start", "accept", "reject", "blank")


class Acceptance(Problem[Machine, Run]):
    """The witness is the accepting run. The class `halting` has the machines that do not loop."""

    name = "TuringMachine"

    def __init__(self, *requires: str) -> None:
        self.requires = requires

    def solve(self, case: Machine, search: Search) -> Run | None:
        run: list[Rule] = []
        for step in case.steps():
            search.spend()
            if isinstance(step, Rule):
                run.append(step)
            elif step is Verdict.ACCEPTS:
                return tuple(run)
        return None

    def check(self, case: Machine, witness: Run) -> None:
        claimed = (*witness, Verdict.ACCEPTS)
        for number, (step, claim) in enumerate(zip_longest(case.steps(), claimed), 1):
            if step != claim:
                raise CheckError(f"step {number} of the machine is {step}, not {claim}")

    def size(self, case: Machine) -> int:
        return len(case.rules) + case.space + 1

    def classes(self, case: Machine, names: Sequence[str]) -> Mapping[str, bool | None]:
        return {n: case.verdict() is not Verdict.LOOPS if n == "halting" else None for n in names}

    def tiny(self) -> Iterator[Machine]:
        """Every machine with one working state and at most one rule, on up to two cells."""
        rules = product(["q0"], "_1", ["q0", "yes", "no"], "_1", "LSR")
        for chosen, word, space in product([(), *((r,) for r in rules)], ("", "1"), (0, 1)):
            yield Machine(chosen, word, space)

    def random(self, rng: Random) -> Machine:
        if rng.random() < 0.05:
            bits = rng.randint(1, 2)
            return binary_counter(bits, rng.randrange(1 << bits))
        if rng.random() < 0.05:
            return palindromes("".join(rng.choices("ab", k=rng.randint(0, 3))))
        states = [f"q{number}" for number in range(rng.randint(1, 3))]
        symbols, space = "_10"[: rng.randint(2, 3)], rng.randint(0, 3)
        successors = [*states, *states, "yes", "yes", "yes", "no"]
        rules = [
            (state, symbol, rng.choice(successors), rng.choice(symbols), rng.choice("LSSRRR"))
            for state, symbol in product(states, symbols)
            if rng.random() < 0.9
        ]
        return Machine(rules, rng.choices(symbols, k=rng.randint(0, space + 1)), space)

    def shrink(self, case: Machine) -> Iterator[Machine]:
        rules, word, space = case.rules, case.input, case.space
        names = {key: getattr(case, key) for key in _NAMES}
        yield from (Machine(fewer, word, space, **names) for fewer in without_one(rules))
        yield from (Machine(rules, shorter, space, **names) for shorter in without_one(word))
        if space:
            yield Machine(rules, word[:space], space - 1, **names)

    def to_json(self, case: Machine) -> Json:
        return {
            **{key: getattr(case, key) for key in _NAMES},
            "rules": [list(rule) for rule in case.rules],
            "input": fields.write_word(case.input),
            "space": case.space,
        }

    def from_json(self, data: Json, folder: Path) -> Machine:
        fields.expect(data, [*_NAMES, "rules", "input", "space"])
        return Machine(
            fields.typed(data["rules"], list, '"rules"'),
            fields.read_word(data["input"], '"input"'),
            fields.typed(data["space"], int, '"space"'),
            **{key: fields.typed(data[key], str, f'"{key}"') for key in _NAMES},
        )


ACCEPTANCE = Acceptance()
