import json
from typing import NamedTuple

import pytest

from satalign.cli import shell
from satalign.cli.main import build_app
from satalign.formats import write_pnml, write_xes
from satalign.model import Log
from tests.examples import first_example


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def satalign(capsys, tmp_path, monkeypatch):
    """Run a command in a folder with the paper's first example and a log of it."""
    monkeypatch.chdir(tmp_path)
    write_pnml(first_example(), "model.pnml")
    write_xes(Log.from_traces(["abaa", "aabb", "abaa", ""]), "log.xes")

    def run(*arguments):
        arguments = list(map(str, arguments))
        with pytest.raises(SystemExit) as end:
            shell.run(build_app(arguments[0] if arguments else None), arguments)
        return Ran(end.value.code, *capsys.readouterr())

    return run
