"""What every exported format provides."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from satalign.analysis.facts import Facts
from satalign.errors import InputError
from satalign.model import Align, Alignment


class Question:
    """A problem to be written for `bound` rounds per gap, or else for a complete bound."""

    def __init__(self, problem: Align, bound: int | None) -> None:
        self.problem, self.bound = problem, bound
        self.facts = Facts(problem.system, problem.costs)
        self.ceiling = math.floor(problem.threshold * self.facts.prices.scale)


class Export(ABC):
    """One formula. `proof` names the reason why it misses no cheapest alignment, if any."""

    comment: ClassVar[str]  # what starts a comment line
    proof: str | None

    def __init__(self, question: Question) -> None:
        self.question = question

    def yes(self) -> str:
        """The property of the formula that stands for a yes."""
        return "The formula is satisfiable"

    def legend(self) -> Iterator[str]:
        """Comments that help a person to read the formula."""
        yield from ()

    @abstractmethod
    def lines(self) -> Iterator[str]:
        """The formula itself, which holds no text of the user's."""

    @abstractmethod
    def moves(self, answer: str) -> Alignment | None:
        """The unchecked moves in a solver's output; `None` if it says that there are none."""


def no_complete_bound() -> InputError:
    return InputError(
        "no complete bound is known for this net; give --bound N for a formula that holds "
        "only the alignments with at most N rounds of model moves between two events"
    )


def no_solution(advice: str) -> InputError:
    return InputError(f"it holds neither a solution nor a refutation; {advice}")
