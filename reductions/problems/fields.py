"""Read the fields of a source file. Each error names the field."""

import json
from collections.abc import Sequence
from typing import Any, TypeVar

from reductions.problem import Json
from satalign.errors import InputError
from satalign.model import Trace

Value = TypeVar("Value")

_KINDS = {str: "text", int: "a whole number", list: "a list", dict: "an object"}


def expect(data: object, required: Sequence[str], optional: Sequence[str] = ()) -> Json:
    """Require an object with these fields. Any other field is surely a typing error."""
    known = ", ".join(f'"{name}"' for name in (*required, *optional))
    if not isinstance(data, dict):
        raise InputError(f"expected an object with the fields {known}, not {_show(data)}")
    for name in required:
        if name not in data:
            raise InputError(f'the field "{name}" is missing; the fields are {known}')
    for name in data:
        if name not in required and name not in optional:
            raise InputError(f"unknown field {_show(name)}; the fields are {known}")
    return data


def typed(value: object, kind: type[Value], what: str) -> Value:
    """Require text, a whole number, a list or an object.

    >>> typed(True, int, '"space"')
    Traceback (most recent call last):
    satalign.errors.InputError: "space" must be a whole number, not true
    """
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(f"{what} must be {_KINDS[kind]}, not {_show(value)}")
    return value


def list_of(value: object, kind: type[Value], what: str) -> tuple[Value, ...]:
    return tuple(typed(item, kind, f"each entry of {what}") for item in typed(value, list, what))


def read_word(value: object, what: str) -> Trace:
    """Text is one letter per character; a list allows longer letters."""
    if not isinstance(value, str | list):
        raise InputError(f"{what} must be text or a list of texts, not {_show(value)}")
    return list_of(list(value), str, what)


def write_word(word: Trace) -> str | list[str]:
    return "".join(word) if all(len(letter) == 1 for letter in word) else list(word)


def _show(value: Any) -> str:
    text = json.dumps(value, default=str)
    return text if len(text) <= 50 else text[:47] + "..."
