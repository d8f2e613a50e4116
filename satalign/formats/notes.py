"""Errors and warnings that name the file being read."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from satalign.errors import InputError, InputWarning, LimitError

_prefix = ContextVar("prefix", default="")


@contextmanager
def reading(source: object) -> Iterator[None]:
    """Put the name of a file before each input error and each `note` of the block."""
    token = _prefix.set(f"{source}: ")
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None
    except MemoryError:
        raise LimitError(f"{source}: there is not enough memory to read it") from None
    finally:
        _prefix.reset(token)


def note(message: str) -> None:
    """Tell the user of a reading that was chosen for them."""
    warnings.warn(_prefix.get() + message, InputWarning, stacklevel=2)


def quote(text: str) -> str:
    """A user's text for a message: on one line, and short.

    >>> print(quote("a\\nb"))
    'a\\nb'
    """
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listing(texts: Iterable[str], most: int = 5) -> str:
    """Quote the first few texts and count the rest.

    >>> listing("abcd", 2)
    "'a', 'b' and 2 more"
    """
    every = list(texts)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quote, every[:most])) + rest
