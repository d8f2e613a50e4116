"""What a decision problem supplies, so that reductions from it and to it can be verified."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any, Generic, TypeVar

import reductions.defaults as defaults
from satalign.deadline import ExhaustedError
from satalign.errors import InputError, NotApplicableError
from satalign.formats import files

Case = TypeVar("Case")
Witness = TypeVar("Witness")
Item = TypeVar("Item")

Json = Mapping[str, Any]


class Search:
    """The budget of one brute-force search, and the order in which it tries its options.

    With `rng` the order is random, so that repeated searches find different witnesses.
    """

    def __init__(self, steps: int = 200_000, rng: Random | None = None) -> None:
        self.steps, self.rng = steps, rng

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise ExhaustedError("the brute-force search ran out of steps")

    def order(self, options: Iterable[Item]) -> list[Item]:
        listed = list(options)
        if self.rng is not None:
            self.rng.shuffle(listed)
        return listed


class Problem(ABC, Generic[Case, Witness]):
    """A decision problem. A `Case` is one input, and a `Witness` shows that its answer is yes.

    `requires` restricts the problem to the cases in some classes. `tiny`, `random` and `shrink`
    may propose others; the verifier leaves those out. If the cases are dataclasses of numbers,
    texts, tuples and frozensets, then `solve`, `check` and `random` are all that is needed.
    """

    name: str
    requires: tuple[str, ...] = ()

    @abstractmethod
    def solve(self, case: Case, search: Search) -> Witness | None:
        """Find a witness with no alignment engine; `None` is a no. Call `search.spend` often."""

    @abstractmethod
    def check(self, case: Case, witness: Witness) -> None:
        """Raise `CheckError` unless this is a witness."""

    def size(self, case: Case) -> int:
        """The measure in which size bounds are stated."""
        return defaults.size(self.to_json(case))

    def tiny(self) -> Iterable[Case]:
        """Every case up to some small size, a few hundred at most."""
        return ()

    def stretched(self, rng: Random) -> Case:
        """A case that goes well beyond the small ones in one dimension, yet is cheap to decide."""
        return self.random(rng)

    @abstractmethod
    def random(self, rng: Random) -> Case:
        """A small case. Neither answer may be rare."""

    def shrink(self, case: Case) -> Iterable[Case]:
        """Cases that are one step simpler. No case may be simpler than itself, in any steps."""
        for data in defaults.simpler(self.to_json(case)):
            with suppress(ValueError):
                yield self.from_json(data, Path())

    def to_json(self, case: Case) -> Json:
        """The content of a source file that needs no other file."""
        return dict(defaults.to_json(case))

    def from_json(self, data: Json, folder: Path) -> Case:
        """Read a source file's content, with paths relative to `folder`; or raise `InputError`."""
        case: Case = defaults.from_json(data, type(self.random(Random(0))))
        return case

    def read(self, path: str | Path) -> Case:
        """Read a source file."""
        data = files.read_json(path)
        try:
            return self.from_json(data, Path(path).parent)
        except InputError as error:
            raise type(error)(f"{path}: {error}") from None

    def classes(self, case: Case, names: Sequence[str]) -> Mapping[str, bool | None]:
        """Say whether the case is in each named class; `None` is undecided."""
        return dict.fromkeys(names)

    def admit(self, case: Case, names: Sequence[str] | None = None) -> None:
        """Raise unless the case is shown to be in the classes; by default, the required ones."""
        for name in self.requires if names is None else names:
            if not (holds := self.classes(case, [name])[name]):
                verdict = "it is not" if holds is False else "that could not be decided"
                raise NotApplicableError(
                    f"the {self.name} case must be in the class {name}, and {verdict}"
                )

    def __str__(self) -> str:
        return f"{self.name} ({', '.join(self.requires)})" if self.requires else self.name
