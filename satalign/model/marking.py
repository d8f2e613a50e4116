"""Multisets of places."""

from collections import Counter
from collections.abc import ItemsView, Iterable, Iterator, Mapping
from numbers import Integral

from satalign.errors import InputError

Tokens = Mapping[str, int] | Iterable[str] | str


class Marking(Mapping[str, int]):
    """An immutable multiset of places. An unmarked place counts 0 and is not listed.

    >>> Marking(["p", "p", "q"]) - Marking("q")
    Marking({'p': 2})
    >>> Marking("p") <= Marking({"p": 2}), Marking("p")["q"]
    (True, 0)
    """

    __slots__ = ("_tokens",)

    def __init__(self, tokens: Tokens = ()) -> None:
        counts = (
            tokens
            if isinstance(tokens, Mapping)
            else Counter([tokens] if isinstance(tokens, str) else tokens)
        )
        self._tokens: dict[str, int] = {}
        for place, count in counts.items():
            if (type(count) is not int and not isinstance(count, Integral)) or count < 0:
                raise InputError(f"place {place!r} needs a whole number of tokens, not {count!r}")
            if count:
                self._tokens[place] = int(count)

    def __getitem__(self, place: str) -> int:
        return self._tokens.get(place, 0)

    def __contains__(self, place: object) -> bool:
        return place in self._tokens

    def __iter__(self) -> Iterator[str]:
        return iter(self._tokens)

    def __len__(self) -> int:
        return len(self._tokens)

    def items(self) -> ItemsView[str, int]:
        return self._tokens.items()

    def total(self) -> int:
        return sum(self._tokens.values())

    def __eq__(self, other: object) -> bool:
        return self._tokens == (other._tokens if isinstance(other, Marking) else other)

    def __hash__(self) -> int:
        return hash(frozenset(self._tokens.items()))

    def __le__(self, other: "Marking") -> bool:
        return all(count <= other[place] for place, count in self._tokens.items())

    def __add__(self, other: "Marking") -> "Marking":
        return Marking(self._tokens | {p: self[p] + count for p, count in other.items()})

    def __sub__(self, other: "Marking") -> "Marking":
        return Marking(self._tokens | {p: self[p] - count for p, count in other.items()})

    def __repr__(self) -> str:
        return f"Marking({self._tokens!r})"
