"""Classes whose behaviour can be read off the graph: block structure, S-systems and T-systems."""

from collections import Counter
from functools import cached_property

from satalign.analysis.classes import structure
from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, yes
from satalign.analysis.siphons import empty_siphon
from satalign.imports import load


class BlockStructure:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject

    def sound(self) -> Verdict | None:
        return None if self._subject.blocks is None else yes("it reduces to a process tree")

    safe = sound


class ConflictFree:
    """T-systems are among these."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject

    def persistent(self) -> Verdict | None:
        return yes("it is conflict-free") if structure.conflict_free(self._subject).holds else None

    def live(self) -> Verdict | None:
        subject = self._subject
        if structure.t_net(subject).holds and not _starves(subject):
            return yes("it is a T-system with a token on every cycle, and no input runs dry")
        return None

    def quasi_live(self) -> Verdict | None:
        subject = self._subject
        if structure.t_net(subject).holds and not _has_dead(subject):
            return yes("it is a T-system in which no transition takes from an empty siphon")
        return None


def _has_dead(subject: Subject) -> bool:
    return any(subject.consumers[p] for p in empty_siphon(subject, subject.initial))


def _starves(subject: Subject) -> bool:
    return _has_dead(subject) or any(
        subject.consumers[p] and not subject.producers[p] for p in subject.places
    )


class StateMachine:
    """S-systems whose transitions each move one token. Tokens then travel independently."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        arcs = (*subject.preset, *subject.postset)
        self._applies = all(len(side) == 1 and side[0][1] == 1 for side in arcs)

    @cached_property
    def _destinations(self) -> tuple[dict[int, int], dict[int, set[int]]]:
        """Each node's component; and for each of those, up to two bottom ones that it leads to."""
        nx = load("networkx")
        parts = nx.condensation(self._subject.graph)
        ends: dict[int, set[int]] = {}
        for part in reversed(list(nx.topological_sort(parts))):
            ends[part] = set(sorted({e for after in parts[part] for e in ends[after]})[:2]) or {
                part
            }
        return parts.graph["mapping"], ends

    def _is_home(self, goal: tuple[int, ...]) -> bool:
        """Whether every token has just one bottom component to end in, where the goal wants it."""
        part, ends = self._destinations
        arriving: Counter[int] = Counter()
        wanted: Counter[int] = Counter()
        for p, count in enumerate(self._subject.initial):
            wanted[part[~p]] += goal[p]
            if count and len(ends[part[~p]]) > 1:
                return False
            arriving[min(ends[part[~p]])] += count
        return arriving == wanted

    def bounded(self) -> Verdict | None:
        return yes("it is an S-system, which keeps its tokens") if self._applies else None

    def bound(self) -> int | None:
        """All the tokens that have a path to a place can be there at once."""
        if not self._applies:
            return None
        nx, subject = load("networkx"), self._subject
        gathered: Counter[int] = Counter()
        for p, count in enumerate(subject.initial):
            if count:
                gathered.update(dict.fromkeys({~p, *nx.descendants(subject.graph, ~p)}, count))
        return max(gathered.values(), default=0)

    def safe(self) -> Verdict | None:
        return yes("it is an S-system whose tokens never meet") if self.bound() in (0, 1) else None

    def quasi_live(self) -> Verdict | None:
        if self._applies and not _has_dead(self._subject):
            return yes("it is an S-system with a path from a token to every transition")
        return None

    def cyclic(self) -> Verdict | None:
        if self._applies and self._is_home(self._subject.initial):
            return yes("it is an S-system in which no token can leave its component")
        return None

    def live(self) -> Verdict | None:
        if self.cyclic() and self.quasi_live():
            return yes("it is an S-system of strongly connected parts, each with a token")
        return None

    def option_to_complete(self) -> Verdict | None:
        if self._applies and self._is_home(self._subject.final):
            return yes("it is an S-system whose tokens can only end where they are wanted")
        return None

    def sound(self) -> Verdict | None:
        return self.option_to_complete() if self.quasi_live() else None
