"""A peer in another Python environment, which need not have this package."""

import os
import pickle
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from satalign.errors import InputError, NotApplicableError
from satalign.experiments.adapters.interface import Adapter, Answer, Job
from satalign.experiments.adapters.peer import Peer
from satalign.processes.programs import run_program, started
from satalign.processes.stopwatch import Stopwatch

# Our paths come last, so that they supply only what the environment lacks.
_SERVE = f"import sys; sys.path += sys.argv[1:]; from {__name__} import serve; serve()"
_VERSION = """
import importlib.metadata, sys
assert sys.version_info >= (3, 11), "Python 3.11 or later is needed"
print(importlib.metadata.version(sys.argv[1]))
"""


class Elsewhere(Adapter):
    """The clock follows the one in the other interpreter, so its start is not timed."""

    def __init__(self, peer: Peer, python: str) -> None:
        self.name, self._peer = f"{peer.name}@{python}", peer
        self._python = str(Path(python).absolute()) if os.sep in python else python

    def settings(self) -> Mapping[str, object]:
        return {"python": self._python}

    def check_installed(self) -> None:
        self.version()

    def version(self) -> str:
        try:
            ended = run_program([self._python, "-P", "-c", _VERSION, self._peer.package])
        except OSError as error:
            raise InputError(f"engine {self.name}: cannot start it: {error.strerror}") from None
        if ended.returncode:
            last = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(f"engine {self.name} needs {self._peer.package} there: {last:.200}")
        return ended.stdout.decode().strip()

    def solve(self, job: Job) -> Iterator[Answer]:
        watch, fields = job._stopwatch, vars(job) | {"_stopwatch": None}
        paths = [str(Path(__file__).parents[3]), *sys.path]
        with job.untimed(), started([self._python, "-P", "-c", _SERVE, *paths]) as (into, out):
            pickle.dump((self._peer, fields), into)
            into.flush()
            with suppress(EOFError):
                while (message := pickle.load(out)) != "end":
                    if isinstance(message, Exception):
                        raise message
                    if isinstance(message, Answer):
                        yield message
                    else:
                        (watch.resume if message == "resume" else watch.pause)()
                return
            raise ChildProcessError(f"{self._python} ended early")


class _Relay(Stopwatch):
    def __init__(self, out: BinaryIO) -> None:
        self._out = out

    def send(self, message: object) -> None:
        self._out.write(pickle.dumps(message))
        self._out.flush()

    def resume(self) -> None:
        self.send("resume")

    def pause(self) -> None:
        self.send("pause")


def serve() -> None:
    relay = _Relay(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # a peer may print
    peer, fields = pickle.load(sys.stdin.buffer)
    last: object = "end"
    relay.resume()
    try:
        for answer in peer.solve(Job(**fields | {"_stopwatch": relay})):
            relay.send(answer)
    except (NotApplicableError, MemoryError) as error:
        last = error
    except Exception as error:  # its class may be unknown at the other end
        last = ChildProcessError(f"{type(error).__name__}: {error}")
    relay.pause()
    relay.send(last)
