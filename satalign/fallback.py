"""What can still be said of a trace for which an engine has no alignment at its limit."""

from contextlib import suppress
from difflib import SequenceMatcher

from satalign.analysis.facts import Facts
from satalign.deadline import NEVER, Deadline, ExhaustedError
from satalign.engines.interface import Progress, Settings
from satalign.engines.registry import engine_class
from satalign.model import Alignment, FiringSequence, Move, Trace, firing_sequence

_EQUATION, _FIRST, _LATER = 2.0, 0.1, 0.1  # seconds, seconds, and part of the time limit
_MATCHED = 1_000_000  # events times moves
_MEMORY = 100  # MB


class Fallback:
    """One search for any run, which goes on from trace to trace.

    So an unreachable final marking is found for a log even if no trace has the time for it.
    """

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self.run: FiringSequence | None = None
        self._progress: Progress | None = None

    def look(self, timeout: float | None) -> None:
        """Take the search a little further. May raise `UnreachableError`."""
        seconds = _LATER * (timeout or 0)
        with suppress(ExhaustedError, StopIteration):
            if self._progress is None:
                self._progress = Progress(self._facts, (), NEVER, self._facts.prices.dearest << 64)
                engine = engine_class("search")(self._facts, Settings(memory=_MEMORY))
                self._steps, deadline, seconds = (
                    engine.steps(self._progress),
                    Deadline(_EQUATION),
                    _FIRST,
                )
                for _ in self._progress.equations.plain():
                    deadline.check()
            deadline = Deadline(seconds)
            while not self._progress.settled:
                next(self._steps)
                deadline.check()
        if self._progress is not None and self._progress.moves is not None:
            self.run = firing_sequence(self._progress.moves)

    def alignment(self, trace: Trace) -> Alignment | None:
        """The trace beside the known run, in step where their labels are easy to match."""
        if self.run is None:
            return None
        net, run, blocks = self._facts.system.system.net, self.run, []
        if 0 < len(trace) * len(run) <= _MATCHED:
            labels = [net.transition(id).label for id in run]
            blocks = SequenceMatcher(None, trace, labels, autojunk=False).get_matching_blocks()
        moves: list[Move] = []
        i = j = 0
        for event, step, size in [*blocks, (len(trace), len(run), 0)]:
            moves += [Move(activity, None) for activity in trace[i:event]]
            moves += [Move(None, id) for id in run[j:step]]
            i, j = event + size, step + size
            moves += map(Move, trace[event:i], run[step:j])
        return tuple(moves)
