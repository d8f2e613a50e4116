"""The markings of a net: given by the user, stated by the file, or read off its shape."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from satalign import limits
from satalign.errors import InputError
from satalign.formats.notes import listing, note, quote
from satalign.formats.traces import parse_trace
from satalign.model import AcceptingSystem, Marking, Net
from satalign.model.marking import Tokens


class MarkedNet(NamedTuple):
    """A net with its markings. One that can be neither read nor inferred is `None`."""

    net: Net
    initial: Marking | None
    final: Marking | None

    def system(self) -> AcceptingSystem:
        """The accepting system; a missing marking is refused."""
        if self.initial is None:
            raise _missing("initial", "source", self.net.sources)
        if self.final is None:
            raise _missing("final", "sink", self.net.sinks)
        return AcceptingSystem(self.net, self.initial, self.final)


def _missing(which: str, kind: str, places: tuple[str, ...]) -> InputError:
    found = f"{len(places)} {kind} places ({listing(places, 8)})" if places else f"no {kind} place"
    return InputError(
        f"the net has no {which} marking, and {found}; set one with --{which} PLACE[:TOKENS],..."
    )


def only_place(which: str, net: Net) -> Marking | None:
    """Stand in for a missing `initial` or `final` marking with the only source or sink place."""
    kind, places = ("source", net.sources) if which == "initial" else ("sink", net.sinks)
    if len(places) != 1:
        return None
    note(
        f"no {which} marking is given; using one token on the only {kind} place, "
        f"{quote(places[0])} (--{which} sets another)"
    )
    return Marking(places)


def token_count(digits: str, subject: str) -> int:
    """Read decimal digits, however many, within the limit on tokens."""
    count = int(digits.lstrip("0")[:100] or "0")
    limits.TOKENS.check(count, subject)
    return count


def given_marking(which: str, given: Tokens, net: Net, names: Mapping[str, str]) -> Marking:
    """Read the option `initial` or `final`. A place goes by its id, or else by a unique name.

    >>> net = Net([], ["p", "q"])
    >>> given_marking("final", "p:2, end", net, {"q": "end"})
    Marking({'p': 2, 'q': 1})
    """
    ids = set(net.places)
    if isinstance(given, str):
        known = ids | set(names.values())
        items = [_item(item, known) for item in ([given] if given in known else parse_trace(given))]
    else:
        items = list(Marking(given).items())
    tokens: Counter[str] = Counter()
    for place, count in items:
        matches = [place] if place in ids else [id for id, name in names.items() if name == place]
        if not matches:
            raise InputError(
                f"--{which} names the unknown place {quote(str(place))}; "
                f"the places are {listing(net.places, 8)}"
            )
        if len(matches) > 1:
            raise InputError(
                f"--{which}: several places are named {quote(place)}; "
                f"use one of the ids {listing(matches)}"
            )
        tokens[matches[0]] += count
        limits.TOKENS.check(tokens[matches[0]], f"--{which}: place {quote(place)}")
    return Marking(tokens)


def _item(item: str, known: set[str]) -> tuple[str, int]:
    counted = re.fullmatch(r"(.+)[:=] *([0-9]+)", item, re.DOTALL)
    if item in known or not counted:
        return item, 1
    return counted[1].rstrip(), token_count(counted[2], f"place {quote(counted[1])}")
