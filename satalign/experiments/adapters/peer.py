"""What the adapters of other people's packages share."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import ClassVar

from satalign.errors import InputError, NotApplicableError
from satalign.experiments.adapters.interface import Adapter
from satalign.experiments.machine import package_version


def require(condition: bool, reason: str) -> None:
    if not condition:
        raise NotApplicableError(reason)


class Peer(Adapter):
    module: ClassVar[str]
    package: ClassVar[str]
    extra: ClassVar[str] = "peers"

    def __init__(self, name: str) -> None:
        self.name = name

    def settings(self) -> Mapping[str, object]:
        return {}

    def version(self) -> str | None:
        return package_version(self.package)

    def check_installed(self) -> None:
        if find_spec(self.module) is None:
            how = f'pip install ".[{self.extra}]"'
            raise InputError(f"engine {self.name} needs the {self.extra} extra: {how}")
