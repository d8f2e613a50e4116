"""The Shortest Sequence Theorem, step by step, and the shortening of alignments that it gives.

The lemmas take a net and a sequence of transition ids. Where the sequence can fire in a live,
bounded free-choice system, or in a sound free-choice workflow net, so can what they return, and
it ends in the same marking.
"""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import groupby

from satalign.analysis.classes.classification import Classification
from satalign.checker import Checker
from satalign.errors import CheckError, InputError, NotApplicableError
from satalign.model import (
    AcceptingSystem,
    Alignment,
    FiringSequence,
    Marking,
    Move,
    Net,
    firing_sequence,
)
from satalign.model.marking import Tokens

ConflictOrder = tuple[tuple[str, ...], ...]  # each cluster, from its least transition up


def biased_bound(transitions: int, bound: int = 1) -> int:
    """The steps that a biased sequence of k distinct transitions needs at most: b·k(k+1)/2."""
    return bound * transitions * (transitions + 1) // 2


def sequence_bound(transitions: int, bound: int = 1) -> int:
    """The steps between two markings that n transitions need at most: b·n(n+1)(n+2)/6.

    >>> sequence_bound(4), sequence_bound(4, bound=3)
    (20, 60)
    """
    return bound * transitions * (transitions + 1) * (transitions + 2) // 6


def alignment_bound(events: int, transitions: int, bound: int = 1) -> int:
    """The moves that an optimal alignment needs at most."""
    return (events + 1) * (sequence_bound(transitions, bound) + 1)


def clusters(net: Net) -> tuple[tuple[str, ...], ...]:
    """The classes of transitions with equal presets, in the order of the net."""
    found: dict[Marking, list[str]] = {}
    for t in net.transitions:
        found.setdefault(t.preset, []).append(t.id)
    return tuple(map(tuple, found.values()))


def conflict_order(net: Net, sequence: Sequence[str]) -> ConflictOrder:
    """An order that the sequence agrees with: within a cluster, by last occurrence."""
    last = {net.transition(id).id: step for step, id in enumerate(sequence)}
    return tuple(tuple(sorted(c, key=lambda id: last.get(id, -1))) for c in clusters(net))


def agrees(sequence: Sequence[str], order: ConflictOrder) -> bool:
    """Whether each cluster that occurs at all does so last with its greatest transition."""
    greatest = {id: cluster[-1] for cluster in order for id in cluster}
    last = {greatest[id]: id for id in sequence}
    return all(id == top for top, id in last.items())


def is_ordered(sequence: Sequence[str], order: ConflictOrder) -> bool:
    """Whether no transition occurs after a greater one."""
    ranks = {id: (c, rank) for c, cluster in enumerate(order) for rank, id in enumerate(cluster)}
    reached: dict[int, int] = {}
    for cluster, rank in map(ranks.__getitem__, sequence):
        if rank < reached.get(cluster, 0):
            return False
        reached[cluster] = rank
    return True


def is_biased(net: Net, sequence: Sequence[str]) -> bool:
    """Whether no two different transitions of the sequence share an input place."""
    return _biased_length(net, sequence, 0) == len(sequence)


def _biased_length(net: Net, sequence: Sequence[str], start: int) -> int:
    takers: dict[str, str] = {}
    for step in range(start, len(sequence)):
        id = sequence[step]
        if any(takers.setdefault(place, id) != id for place in net.transition(id).preset):
            return step - start
    return len(sequence) - start


def biased_parts(net: Net, sequence: Sequence[str]) -> list[FiringSequence]:
    """Cut off the longest biased prefix, again and again."""
    parts, start = [], 0
    while length := _biased_length(net, sequence, start):
        parts.append(tuple(sequence[start : start + length]))
        start += length
    return parts


def biased_rounds(net: Net, sequence: Sequence[str]) -> list[FiringSequence]:
    """Permute a biased sequence into rounds: all first occurrences, all second ones, and so on."""
    if not is_biased(net, sequence):
        raise InputError("the sequence is not biased: two of its transitions share an input place")
    rounds: dict[int, list[str]] = {}
    seen: Counter[str] = Counter()
    for id in sequence:
        rounds.setdefault(seen[id], []).append(id)
        seen[id] += 1
    return [tuple(round) for round in rounds.values()]


def shorten_biased(net: Net, sequence: Sequence[str]) -> FiringSequence:
    """The Biased Sequence Lemma: drop every round that leaves the marking as it was.

    Any other round can repeat only b times in a b-bounded system, whence `biased_bound`.
    """
    kept: list[str] = []
    for round in biased_rounds(net, sequence):
        transitions = [net.transition(id) for id in round]
        change: Counter[str] = Counter()
        for t in transitions:
            change.update(t.postset)
            change.subtract(t.preset)
        if any(change.values()):
            kept += round
    return tuple(kept)


def ordered_permutation(
    net: Net, marking: Tokens, sequence: Sequence[str], order: ConflictOrder | None = None
) -> FiringSequence:
    """Permute a firing sequence so that it is ordered; by default, by `conflict_order`.

    The order tells each cluster what to fire next. In a free-choice net no cluster disables
    another, so firing whichever is enabled finds the permutation if there is one.
    """
    order = conflict_order(net, sequence) if order is None else order
    if sorted(map(sorted, order)) != sorted(map(sorted, clusters(net))):
        raise InputError("a conflict order lists each cluster of the net once")
    due = Counter(net.transition(id).id for id in sequence)
    if not agrees(sequence, order):
        raise InputError("the sequence does not agree with the conflict order")
    queues = [deque(id for id in cluster for _ in range(due[id])) for cluster in order]
    owner = {p: c for c, cluster in enumerate(order) for p in net.transition(cluster[0]).preset}
    tokens, fired = Counter(Marking(marking)), []
    todo = deque(range(len(order)))
    while todo:
        queue = queues[todo.popleft()]
        while queue:
            t = net.transition(queue[0])
            if any(tokens[p] < weight for p, weight in t.preset.items()):
                break
            fired.append(queue.popleft())
            tokens.subtract(t.preset)
            tokens.update(t.postset)
            todo += (owner[p] for p in t.postset if p in owner)
    if len(fired) < len(sequence):
        raise CheckError("no ordered permutation of the sequence can fire")
    return tuple(fired)


def shorten_sequence(net: Net, marking: Tokens, sequence: Sequence[str]) -> FiringSequence:
    """The theorem: at most `sequence_bound` steps, and no transition more often than before.

    >>> from satalign.model import loop, tree_to_system
    >>> net = tree_to_system(loop("a", "b")).net
    >>> shorten_sequence(net, "source", ["enter1", *["t1", "t2"] * 50, "t1", "exit1"])
    ('enter1', 't1', 't2', 't1', 'exit1')
    """
    parts = biased_parts(net, ordered_permutation(net, marking, sequence))
    return tuple(id for part in parts for id in shorten_biased(net, part))


def shorten_moves(system: AcceptingSystem, alignment: Iterable[Move], limit: int) -> Alignment:
    """Shorten each stretch of model moves, to `alignment_bound` moves in all."""
    _require_theorem(Classification(system, limit=limit))
    net, moves = system.net, tuple(Move(*move) for move in alignment)
    trace = [move.activity for move in moves if move.activity is not None]
    checker = Checker(system)
    checker.cost(trace, moves)
    marking, short = system.initial, list[Move]()
    for model_only, group in groupby(moves, key=lambda move: move.activity is None):
        stretch = list(group)
        if model_only:
            steps = shorten_sequence(net, marking, firing_sequence(stretch))
            if len(steps) < len(stretch):
                stretch = [Move(None, id) for id in steps]
        short += stretch
        marking = net.run(marking, firing_sequence(stretch))
    checker.cost(trace, short)
    return tuple(short)


def _require_theorem(found: Classification) -> None:
    # A workflow net with a transition is never live, so only soundness can admit it.
    needed = ("sound",) if found.has_workflow_markings else ("bounded", "live")
    for name in ("free_choice", *needed):
        holds, reason, _ = found.verdict(name)
        if not holds:
            raise NotApplicableError(
                "shortening needs a live, bounded free-choice system or a sound free-choice "
                f"workflow net, and this is not {'known to be ' if holds is None else ''}"
                f"{name.replace('_', '-')}: {reason}"
            )
