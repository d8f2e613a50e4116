"""Adapters that misbehave, and small tasks. `satalign bench` loads these by file."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from satalign.errors import NotApplicableError
from satalign.experiments import Adapter, Answer, Task
from satalign.model import Align, Instance, Move, trace_system


def instance(trace="ba", size=1, **known):
    """The model a-then-b. On the trace b, a the optimum is 2."""
    origin = {"family": "ab", "size": size, "seed": 0}
    return Instance(Align(trace_system("ab"), trace, 1), origin=origin, **known)


def task(name="ba", trace="ba", size=1, **known):
    return Task.from_instance(instance(trace, size, **known), name=name)


def worst(trace):
    return [*(Move(activity, None) for activity in trace), Move(None, "t1"), Move(None, "t2")]


class Fake(Adapter):
    """Does what its name says. `pids` is a file that gets the ids of its processes."""

    def __init__(self, name="lazy", pids=None):
        self.name, self.pids = name, pids and str(pids)

    def solve(self, job):
        return getattr(self, self.name)(job)

    def announce(self, *others):
        with Path(self.pids).open("a") as file:
            file.write("".join(f"{pid}\n" for pid in (os.getppid(), os.getpid(), *others)))

    def daemon(self):
        """A sleeper that leaves its parent, its process group and its session."""
        command = ["sh", "-c", "sleep 60 >/dev/null 2>&1 & echo $!"]
        return int(subprocess.check_output(command, start_new_session=True))

    def lazy(self, job):
        return [Answer(trace, worst(trace)) for trace in job.traces]

    def boast(self, job):
        return [Answer(trace, worst(trace), optimal=True) for trace in job.traces]

    def forge(self, job):
        return [Answer(trace, [Move("b", "t2"), Move("a", "t1")]) for trace in job.traces]

    def decline(self, job):
        raise NotApplicableError("not my class")

    def fail(self, job):
        raise RuntimeError("out of ideas")

    def segfault(self, job):
        os.write(2, b"last words\n")
        os.kill(os.getpid(), signal.SIGSEGV)

    def leave(self, job):
        os._exit(0)

    def litter(self, job):
        self.announce(self.daemon())
        return self.lazy(job)

    def hang(self, job):
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        yield Answer(job.traces[0], cost=2, optimal=True)
        self.announce(self.daemon())
        time.sleep(60)

    def gate(self, job):
        """Wait on any trace but b, a, until a file says to go on."""
        if job.traces != (("b", "a"),) and not Path(f"{self.pids}.go").exists():
            self.announce(self.daemon())
            while not Path(f"{self.pids}.go").exists():
                time.sleep(0.02)
        return self.lazy(job)

    def swell(self, job):
        self.hoard = b"x" * (150 << 20)
        time.sleep(60)

    def swarm(self, job):
        """No one process is over the limit, but together they are."""
        code = "import time; hoard = b'x' * (40 << 20); time.sleep(60)"
        children = [subprocess.Popen([sys.executable, "-S", "-c", code]) for _ in range(3)]
        self.announce(*(child.pid for child in children))
        time.sleep(60)

    def dawdle(self, job):
        with job.untimed():
            time.sleep(0.7)
            model, log = job.write_files()
            assert "<pnml" in model.read_text()
            assert "<trace" in log.read_text()
        return self.lazy(job)


class Gate(Fake):
    def __init__(self):
        super().__init__("gate", os.environ["GATE"])
