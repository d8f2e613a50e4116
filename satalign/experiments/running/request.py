"""One run to be made: all that a machine needs to know to make it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from satalign.experiments.results.record import Record
from satalign.experiments.tasks import Task, digest

Goal = Literal["optimum", "decision"]


@dataclass(frozen=True, kw_only=True)
class RunRequest:
    """`adapter` is pickled, so that only the run's own process imports what it needs."""

    task: Task
    engine: str
    adapter: bytes
    settings: str
    goal: Goal
    timeout: float
    memory: int
    repetition: int

    @cached_property
    def key(self) -> str:
        """Runs with one key differ only in their repetition."""
        task, limits = self.task, (self.timeout, self.memory)
        return digest([task.name, task.fingerprint, self.engine, self.settings, self.goal, limits])

    def record(self, status: str, *, seconds: float = 0.0, **measured: Any) -> Record:
        task = self.task
        return Record(
            instance=task.name,
            engine=self.engine,
            status=status,
            seconds=round(seconds, 6),
            threshold=task.threshold,
            family=task.family,
            size=task.size,
            seed=task.seed,
            known_answer=task.answer,
            repetition=self.repetition,
            goal=self.goal,
            timeout=self.timeout,
            memory_limit_mb=self.memory,
            transitions=len(task.system.net.transitions),
            events=sum(map(len, task.traces)),
            variants=len(task.traces),
            fingerprint=task.fingerprint,
            key=self.key,
            **measured,
        )
