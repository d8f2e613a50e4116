"""Comma-separated lists as typed on a command line."""

import re

from satalign.errors import InputError
from satalign.formats.notes import quote
from satalign.model import Trace

_ITEM = re.compile(r'\s*+(?:"((?:[^"]|"")*+)"\s*+|([^,]*+))(,|\Z)')


def parse_trace(text: str) -> Trace:
    """Read `a,b,c`, quoted as in CSV. White space counts only inside quotes.

    >>> parse_trace('a, "b, or c",d'), parse_trace("")
    (('a', 'b, or c', 'd'), ())
    """
    if not text.strip():
        return ()
    items = []
    for number, (quoted, bare, comma) in enumerate(map(re.Match.groups, _ITEM.finditer(text)), 1):
        if quoted is not None:
            items.append(quoted.replace('""', '"'))
        elif not bare:
            raise InputError(f"item {number} of the list {quote(text)} is empty")
        elif bare.startswith('"'):
            raise InputError(f"item {number} of the list {quote(text)} has an unmatched quote")
        else:
            items.append(bare.rstrip())
        if not comma:
            break
    return tuple(items)
