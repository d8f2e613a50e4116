"""Give a source the names that its target introduced, to see if they were really fresh."""

import io
import pickle
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random
from typing import Any

from reductions.problem import Problem
from reductions.reduction import Rule


def _copy(value: object, new: Mapping[str, str], seen: set[str]) -> Any:
    """Pickling reaches every text within a value, whatever its classes are."""
    file, kinds = io.BytesIO(), list[type]()

    class Writer(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if type(part) is str:
                seen.add(part)
                part = new.get(part, part)
            elif not isinstance(part, type):  # a class may be one that cannot be imported
                return None
            kinds.append(part)  # type: ignore[arg-type]
            return len(kinds) - 1

    class Reader(pickle.Unpickler):
        def persistent_load(self, number: int) -> object:
            return kinds[number]

    Writer(file).dump(value)
    return Reader(io.BytesIO(file.getvalue())).load()


def _texts(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, Mapping | list | tuple):
        for item in data.values() if isinstance(data, Mapping) else data:
            yield from _texts(item)


def _names(problem: Problem[Any, Any], case: object) -> set[str]:
    """Its labels and ids: the texts within it that its JSON form shows."""
    shown, seen = "\n".join(_texts(problem.to_json(case))), set[str]()
    _copy(case, {}, seen)
    return {text for text in seen if text and text in shown}


class Renamer:
    """Of the names that differ only in their digits, the least used come first."""

    def __init__(self, rule: Rule, rng: Random) -> None:
        self._rule, self._rng, self._used = rule, rng, Counter[str]()

    def variants(self, source: Any) -> list[Any]:
        """The source with one of its names replaced by an introduced one, if it has names."""
        rule, rng = self._rule, self._rng
        try:
            own = _names(rule.takes, source)
            new = sorted(_names(rule.gives, rule(source).target()) - own)
            if not own or not new:
                return []
            name = min(rng.sample(new, len(new)), key=lambda n: self._used[_stem(n)])
            self._used[_stem(name)] += 1
            renamed = _copy(source, {rng.choice(sorted(own)): name}, set())
            return [rule.takes.from_json(rule.takes.to_json(renamed), Path())]
        except Exception:  # the name was none, or the source is at fault, which its own trial shows
            return []


def _stem(name: str) -> str:
    return re.sub(r"\d+", "", name)
