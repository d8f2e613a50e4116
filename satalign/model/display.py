"""A hook that lets values show themselves in a notebook without importing the views."""

from collections.abc import Callable
from typing import ClassVar


class Displayable:
    """The package sets `renderer`, which maps a value to its MIME bundle."""

    __slots__ = ()
    renderer: ClassVar[Callable[[object], dict[str, str]]]

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return Displayable.renderer(self)
