"""A family plants an answer in a source problem, and reduces that source to Align."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from reductions.reduction import Rule
from satalign.errors import InputError, LimitError
from satalign.model import AcceptingSystem, Align, Cost, Costs, Instance, Marking, Net, Transition
from satalign.version import __version__


class Planted(NamedTuple):
    """A source with the wanted answer.

    `optimal_cost` is that of the target, where the construction proves more than the reduction
    does. `threshold` takes the place of the target's own.
    """

    source: Any
    optimal_cost: Cost | None = None
    threshold: Cost | None = None


@dataclass(frozen=True, kw_only=True)
class Family:
    """Instances of every size in `allowed`; `sizes` is a ladder from trivial to unsolved.

    `plant` takes a size, an answer and a source of randomness. All its sources are in the
    classes `given`, beside those that the reduction requires.
    """

    name: str
    summary: str
    sizes: tuple[int, ...]
    allowed: range
    plant: Callable[[int, bool, Random], Planted]
    reduction: Rule
    given: tuple[str, ...] = ()

    def generate(self, size: int, answer: bool, seed: int = 0) -> Instance:
        """Build the instance. Its ids, and their order, are shuffled by the seed."""
        self._admit(size, answer, seed)
        # Families that differ only in their reduction get the same source.
        planted = self.plant(size, answer, Random(f"source {size} {answer} {seed}"))
        reduction = self.reduction(planted.source)
        target: Align = reduction.target()
        optimum = planted.optimal_cost
        if planted.threshold is not None:
            target = Align(target.system, target.trace, planted.threshold, target.costs)
        elif optimum is None:
            optimum = 0 if answer and not target.threshold else reduction.optimal_cost(answer)
        origin = {
            "family": self.name,
            "reductions": self.reduction.name.split("+"),
            "size": size,
            "seed": seed,
            "version": __version__,
        }
        disguised = _disguise(target, Random(f"ids {size} {seed}"))
        return Instance(disguised, answer, optimum, self.reduction.classes(self.given), origin)

    def _admit(self, size: int, answer: bool, seed: int) -> None:
        if type(size) is not int or type(seed) is not int:
            raise InputError(f"size and seed must be whole numbers, not {size!r} and {seed!r}")
        if not isinstance(answer, bool):
            raise InputError(f"the answer must be True or False, not {answer!r}")
        if size not in self.allowed:
            error = LimitError if size > self.allowed[-1] else InputError
            raise error(
                f"the family {self.name} has the sizes {self.allowed[0]} to {self.allowed[-1]}, "
                f"not {size}"
            )


def _disguise(problem: Align, rng: Random) -> Align:
    """Number places and transitions at random, and list everything in the order of the numbers."""
    system = problem.system
    places = rng.sample(system.net.places, len(system.net.places))
    transitions = rng.sample(system.net.transitions, len(system.net.transitions))
    number = {place: n for n, place in enumerate(places, 1)}
    ids = {t.id: f"t{n}" for n, t in enumerate(transitions, 1)}

    def tokens(marking: Marking) -> dict[str, int]:
        return {f"p{number[p]}": marking[p] for p in sorted(marking, key=number.__getitem__)}

    def prices(table: Iterable[tuple[str, Cost]]) -> dict[str, Cost]:
        old = dict(table)
        return {new: old[id] for id, new in ids.items() if id in old}

    net = Net(
        (Transition(ids[t.id], t.label, tokens(t.preset), tokens(t.postset)) for t in transitions),
        (f"p{n}" for n in number.values()),
    )
    costs = problem.costs
    return Align(
        AcceptingSystem(net, tokens(system.initial), tokens(system.final)),
        problem.trace,
        problem.threshold,
        Costs(costs.log, prices(costs.model.items()), prices(costs.sync.items())),
    )
