"""The reachability graph, explored breadth first and only as far as is asked."""

from functools import reduce
from operator import or_

from satalign.analysis.indexed import IndexedSystem
from satalign.deadline import NEVER, Deadline


class Packing:
    """Markings as single integers, `width` bits to a place.

    The top bit of each field stays clear. It catches the borrow when a transition is not
    enabled and the carry when a place overflows, for all places in one operation.
    """

    def __init__(self, system: IndexedSystem, at_least: int = 1) -> None:
        self.width = width = max(at_least, system.most_tokens).bit_length() + 1
        self.capacity = (1 << (width - 1)) - 1
        self._places = system.places
        self.guard = sum(1 << (width * p + width - 1) for p in system.places)
        self.taken = [sum(w << (width * p) for p, w in arcs) for arcs in system.preset]
        self.given = [sum(w << (width * p) for p, w in arcs) for arcs in system.postset]
        self.initial, self.final = self.pack(system.initial), self.pack(system.final)

    def pack(self, tokens: tuple[int, ...]) -> int:
        return sum(count << (self.width * p) for p, count in enumerate(tokens) if count)

    def unpack(self, marking: int) -> tuple[int, ...]:
        mask = (1 << self.width) - 1
        return tuple((marking >> (self.width * p)) & mask for p in self._places)


class StateSpace:
    """Markings are numbered as they are found; 0 is the initial one.

    Arc `k` leads from marking `sources[k]` by transition `fired[k]` to `targets[k]`. Arcs are
    sorted by source, and the first `expanded` markings have all of theirs.
    """

    def __init__(self, system: IndexedSystem) -> None:
        self._system = system
        self._fed = [
            frozenset(u for p, _ in arcs for u in system.consumers[p]) for arcs in system.postset
        ]
        self._restart(Packing(system))

    def _restart(self, packing: Packing) -> None:
        self.packing = packing
        self.markings = [packing.initial]
        self.numbers = {packing.initial: 0}
        self.sources: list[int] = []
        self.fired: list[int] = []
        self.targets: list[int] = []
        self.expanded = 0
        # A transition is enabled only if it was one step earlier, or that step fed it.
        self._candidates = {0: (frozenset(self._system.transitions), list[int]())}

    def __len__(self) -> int:
        return len(self.markings)

    @property
    def complete(self) -> bool:
        return self.expanded == len(self.markings)

    @property
    def final(self) -> int | None:
        """The number of the final marking, if it has been found."""
        return self.numbers.get(self.packing.final)

    def tokens(self, number: int) -> tuple[int, ...]:
        return self.packing.unpack(self.markings[number])

    def bounds(self) -> list[int]:
        """The most tokens that each place holds in the markings found."""
        ever = self.packing.unpack(reduce(or_, self.markings))  # exact where it is 0 or 1
        width, mask = self.packing.width, self.packing.capacity
        return [
            bits if bits < 2 else max(marking >> (width * p) & mask for marking in self.markings)
            for p, bits in enumerate(ever)
        ]

    def explore(self, limit: int, deadline: Deadline = NEVER) -> bool:
        """Go on exploring; say whether the graph is complete with at most `limit` markings."""
        while not self.complete and len(self.markings) <= limit:
            deadline.check()
            if not self._expand(min(limit, len(self.markings) + 2000)):
                self._restart(Packing(self._system, (self.packing.capacity + 1) ** 2))
        return self.complete and len(self.markings) <= limit

    def _expand(self, limit: int) -> bool:
        """Expand markings until there are more than `limit`; `False` if a place overflows."""
        guard, taken, given = self.packing.guard, self.packing.taken, self.packing.given
        markings, numbers, candidates = self.markings, self.numbers, self._candidates
        while self.expanded < len(markings) <= limit:
            source = self.expanded
            marking = markings[source]
            guarded = marking | guard
            fed, earlier = candidates.pop(source)
            enabled = [
                t for t in sorted(fed.union(earlier)) if (guarded - taken[t]) & guard == guard
            ]
            for t in enabled:
                successor = marking - taken[t] + given[t]
                target = numbers.get(successor)
                if target is None:
                    if successor & guard:
                        return False
                    target = numbers[successor] = len(markings)
                    markings.append(successor)
                    candidates[target] = self._fed[t], enabled
                self.targets.append(target)
            self.fired += enabled
            self.sources += [source] * len(enabled)
            self.expanded += 1
        return True
