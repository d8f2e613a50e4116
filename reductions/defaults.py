"""A JSON form, a size and shrinking for any dataclass of numbers, texts, tuples and frozensets."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any, get_args, get_origin, get_type_hints

from satalign.errors import InputError


def to_json(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: to_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, set | frozenset):
        return sorted(map(to_json, value))
    return list(map(to_json, value)) if isinstance(value, tuple | list) else value


def from_json(data: Any, kind: Any, what: str = "the source") -> Any:
    """Build a value of the annotated type.

    >>> from_json([[2, 1]], tuple[frozenset[int], ...])
    (frozenset({1, 2}),)
    """
    origin, inner = get_origin(kind) or kind, get_args(kind) or (Any, ...)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = {field.name: get_type_hints(kind)[field.name] for field in fields(kind)}
        if not isinstance(data, dict) or set(data) != set(hints):
            raise InputError(f"{what} must be an object with the fields {', '.join(hints)}")
        return kind(**{name: from_json(data[name], hints[name], f'"{name}"') for name in hints})
    if origin in (tuple, list, frozenset) or (kind is Any and isinstance(data, list)):
        fixed = origin is tuple and inner[-1] is not ...
        if not isinstance(data, list) or (fixed and len(data) != len(inner)):
            raise InputError(f"{what} must be a list{f' of {len(inner)}' * fixed}")
        items = zip(data, inner if fixed else inner[:1] * len(data), strict=True)
        return (tuple if kind is Any else origin)(
            from_json(*item, f"each entry of {what}") for item in items
        )
    if kind in (int, str, bool) and type(data) is not kind:
        raise InputError(f"{what} must be of type {kind.__name__}, not {data!r:.40}")
    return data


def size(data: Any) -> int:
    """How many values the JSON form has."""
    if isinstance(data, dict | list):
        return 1 + sum(map(size, data.values() if isinstance(data, dict) else data))
    return 1


def simpler(data: Any) -> Iterator[Any]:
    """The JSON form less one entry of a list, or with one number nearer to 0."""
    if isinstance(data, list):
        yield from (data[:i] + data[i + 1 :] for i in range(len(data)))
        for i, item in enumerate(data):
            yield from ([*data[:i], less, *data[i + 1 :]] for less in simpler(item))
    elif isinstance(data, dict):
        yield from (data | {key: less} for key, item in data.items() for less in simpler(item))
    elif type(data) is int and data > 0:
        yield from dict.fromkeys([data // 2, data - 1])
