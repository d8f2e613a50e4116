"""What every engine takes and gives."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from satalign.analysis.facts import Facts
from satalign.deadline import Deadline
from satalign.errors import InputError
from satalign.model import Alignment, Trace

EVENTS = "the least cost of each event"  # the proof of the bound that every engine starts from


@dataclass(frozen=True)
class Settings:
    """The user's choices. An engine ignores those that it has no use for."""

    solver: str | None = None
    bound: int | None = None
    encoding: str | None = None
    incremental: bool = True
    memory: int = 800
    expected: Sequence[Trace] | None = None

    def __post_init__(self) -> None:
        if self.bound is not None and self.bound < 0:
            raise InputError(f"the bound must not be negative: {self.bound}")
        if self.memory <= 0:
            raise InputError(f"the memory limit must be positive: {self.memory}")


class Outcome(NamedTuple):
    """The best alignment found, and a price that no alignment of any length is below.

    An engine never says "optimal": that follows when the checker's cost meets `lower_bound`.
    `proof` names the argument for the bound, and `limit` what stopped the engine, if anything.
    `auto` fills in `choice`: the engine that answered, and why it was chosen.
    """

    moves: Alignment | None
    lower_bound: int
    proof: str
    limit: str | None = None
    stats: Mapping[str, int] = {}
    choice: tuple[str, str] | None = None


class Engine(ABC):
    """Aligns traces with one model, in the integer prices of `facts.prices`.

    The constructor is cheap, and raises `NotApplicableError` outside the engine's class.
    """

    def __init__(self, facts: Facts, settings: Settings) -> None:
        self.facts, self.settings = facts, settings
        self.system, self.prices = facts.system, facts.prices

    @abstractmethod
    def solve(self, trace: Trace, deadline: Deadline, threshold: int | None = None) -> Outcome:
        """Find a cheapest alignment, or raise `UnreachableError` with a proof that none exists.

        Given a `threshold`, the engine may stop once it has an alignment within it or a lower
        bound above it. At a limit it returns its best so far, or raises `ExhaustedError` if it
        has nothing. The outcome does not depend on which traces were solved before.
        """
