"""Optimal alignments from the definition. This shares no code with the engines."""

from heapq import heappop, heappush
from itertools import count

from satalign.model import AcceptingSystem, Align, Alignment, Cost, Marking, Move

_MARKINGS = 300

_Graph = dict[Marking, list[tuple[str, str | None, Marking]]]


def reachable(system: AcceptingSystem) -> _Graph | None:
    """Each marking with the id, label and result of what can fire there; `None` if too many."""
    graph: _Graph = {system.initial: []}
    todo = [system.initial]
    for marking in todo:
        for t in system.net.transitions:
            if t.preset <= marking:
                graph[marking].append((t.id, t.label, after := marking - t.preset + t.postset))
                if after not in graph:
                    graph[after] = []
                    todo.append(after)
        if len(graph) > _MARKINGS:
            return None
    return graph


def optimum(problem: Align) -> tuple[Cost, Alignment] | None:
    """By Dijkstra's algorithm; `None` if there are too many markings, or no alignment."""
    system, trace, graph = problem.system, problem.trace, reachable(problem.system)
    tick, seen = count(), set()
    heap: list[tuple[Cost, int, Marking, int, Alignment]] = [(0, 0, system.initial, 0, ())]
    while heap and graph is not None:
        cost, _, marking, position, moves = heappop(heap)
        if (marking, position) == (system.final, len(trace)):
            return cost, moves
        if (marking, position) not in seen:
            seen.add((marking, position))
            steps = [(Move(None, id), after) for id, _, after in graph[marking]]
            for activity in trace[position : position + 1]:
                steps += [(Move(a, id), after) for id, a, after in graph[marking] if a == activity]
                steps.append((Move(activity, None), marking))
            for move, after in steps:
                paid, reached = problem.costs.of(move, system.net), move.activity is not None
                heappush(
                    heap, (cost + paid, next(tick) + 1, after, position + reached, (*moves, move))
                )
    return None
