"""A plain A*, with one fault planted at a time."""

import os
import time
from heapq import heappop, heappush
from itertools import count

from satalign import Marking, Move, NotApplicableError
from satalign.experiments import Adapter, Answer


class AStar(Adapter):
    def __init__(self, fault=None):
        self.name, self.fault = f"astar-{fault}", fault

    def solve(self, job):
        for trace in job.traces:
            self.misbehave(job, trace)
            yield self.align(job.system, trace, job.costs)

    def misbehave(self, job, trace):
        if self.fault == "declines":
            raise NotApplicableError("not today")
        if self.fault == "segfault" and len(trace) > 1:
            os.abort()
        if self.fault == "hangs" and not trace and not job.system.net.transitions[1:]:
            time.sleep(600)

    def estimate(self, system, rest, costs):
        if self.fault == "inadmissible":
            return len(rest)
        return sum(costs.log.get(a, 1) for a in rest if a not in system.net.labels)

    def moves(self, system, marking, rest):
        matched = False
        for t in system.net.transitions:
            needed = Marking(list(t.preset)) if self.fault == "ignores-weights" else t.preset
            if needed <= marking:
                after = marking - needed + t.postset
                yield Move(None, t.id), after
                if rest[:1] == (t.label,) and not (matched and self.fault == "first-duplicate"):
                    matched = True
                    yield Move(t.label, t.id), after
        if rest and not (matched and self.fault == "always-in-step"):
            yield Move(rest[0], None), marking

    def align(self, system, trace, costs):
        tick, seen = count(), set()
        heap = [(0, 0, 0, system.initial, trace, ())]
        while heap:
            _, _, cost, marking, rest, moves = heappop(heap)
            done = system.final <= marking if self.fault == "covers" else marking == system.final
            if done and not rest:
                return Answer(trace, moves, optimal=True)
            key = frozenset(marking) if self.fault == "marking-as-set" else marking, len(rest)
            if key in seen or (self.fault and marking.total() > 12):  # a fault may pump
                continue
            seen.add(key)
            for move, after in self.moves(system, marking, rest):
                paid, left = costs.of(move, system.net), rest[move.activity is not None :]
                if self.fault == "silent-costs" and move.activity is None:
                    paid = paid or 1
                if self.fault == "whole-costs":
                    paid = int(paid)
                bound = cost + paid + self.estimate(system, left, costs)
                heappush(heap, (bound, next(tick), cost + paid, after, left, (*moves, move)))
        return Answer(trace)


inadmissible = AStar("inadmissible")
