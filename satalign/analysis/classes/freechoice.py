"""The theory of live and bounded free-choice systems (Desel and Esparza, 1995)."""

from collections.abc import Callable
from functools import cached_property

from satalign.analysis.classes import linear, structure
from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, no, yes
from satalign.analysis.siphons import empty_siphon, empty_trap
from satalign.model import AcceptingSystem, Net, Transition
from satalign.model.net import fresh_id


def short_circuited(subject: Subject) -> Subject:
    """Add a transition from the final to the initial marking.

    Any accepting system is sound exactly if the result is live and bounded.
    """
    net, initial, final = subject.net, subject.system.initial, subject.system.final
    id = fresh_id("reset", [*net.places, *(t.id for t in net.transitions)])
    closed = Net([*net.transitions, Transition(id, None, final, initial)], net.places)
    return Subject(AcceptingSystem(closed, initial, final))


def rank_excess(subject: Subject) -> int:
    """The rank of the incidence matrix, less the clusters but one; 0 if it is well-formed."""
    clusters = {frozenset(arcs) for arcs in subject.preset}
    return linear.rank(subject.effect) - (len(clusters) - 1)


def rank_theorem(subject: Subject) -> Verdict | None:
    """Whether a connected free-choice system is both live and bounded.

    It is, exactly if every siphon is marked, the rank is one less than the number of clusters,
    and there are a positive place invariant and a positive transition invariant.
    """
    if not subject.net.arc_count or not structure.free_choice(subject).holds:
        return None
    if not structure.connected(subject).holds:
        return None
    if not all((*subject.preset, *subject.postset, *subject.producers, *subject.consumers)):
        return None  # not strongly connected, which the runs show better
    if siphon := empty_siphon(subject, subject.initial):
        return no("a siphon is empty", "siphon", siphon=subject.place_names(siphon))
    if rank_excess(subject):
        return no("the rank is not the number of clusters less one", "rank")
    sides = (
        ("place", subject.effect, len(subject.places), subject.ids(subject.transitions)),
        (
            "transition",
            linear.transpose(subject.effect, len(subject.places)),
            len(subject.transitions),
            subject.net.places,
        ),
    )
    for kind, rows, size, names in sides:
        if linear.positive_solution(rows, size) is None:
            # Stiemke's alternative: some sum of the rows is nowhere positive, and not zero.
            columns = linear.transpose(rows, size)
            found = linear.separate(columns, [-sum(row.values()) for row in rows], signed=True)
            if found is None:
                return None
            weights = {name: n for name, n in zip(names, found, strict=True) if n}
            reason = f"there is no positive {kind} invariant"
            return no(reason, f"no_{kind}_invariant", weights=weights)
    return yes("the rank theorem for free-choice systems holds")


class FreeChoice:
    """Only the yes of the rank theorem: for a no, a run is the better witness."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject

    @cached_property
    def as_it_is(self) -> Verdict | None:
        return rank_theorem(self._subject)

    @cached_property
    def short_circuited(self) -> Verdict | None:
        return rank_theorem(short_circuited(self._subject))

    def live(self) -> Verdict | None:
        return self.as_it_is if self.as_it_is and self.as_it_is.holds else None

    def bounded(self) -> Verdict | None:
        return self.live()

    def safe(self) -> Verdict | None:
        # The reset transition gives each S-component its one token.
        if self.short_circuited and self.short_circuited.holds:
            return yes("its short-circuited net is covered by S-components with one token each")
        return None

    def cyclic(self) -> Verdict | None:
        if self.live() and not empty_trap(self._subject, self._subject.initial):
            return yes("it is live, bounded and free-choice, and every trap is marked")
        return None

    def sound(self) -> Verdict | None:
        subject = self._subject
        if self.short_circuited and self.short_circuited.holds:
            return yes("its short-circuited net is live and bounded, by the rank theorem")
        if self.live() and not empty_trap(subject, subject.final):
            gap = {p: n for p in subject.places if (n := subject.final[p] - subject.initial[p])}
            if linear.rank([*subject.effect, gap]) == linear.rank(subject.effect):
                return yes(
                    "it is live, bounded and free-choice, and the final marking marks every "
                    "trap and agrees with the initial one on all invariants"
                )
        return None


class IllFormed:
    """The no of the rank theorem, for when no run has shown it."""

    def __init__(self, theory: FreeChoice, bounded: Callable[[], bool]) -> None:
        self._theory, self._bounded = theory, bounded

    def live(self) -> Verdict | None:
        return _refuted(self._theory.as_it_is, "it is bounded, but") if self._bounded() else None

    def sound(self) -> Verdict | None:
        return _refuted(self._theory.short_circuited, "in the short-circuited net")


def _refuted(verdict: Verdict | None, premise: str) -> Verdict | None:
    if verdict is None or verdict.holds:
        return None
    return verdict._replace(reason=f"by the rank theorem: {premise} {verdict.reason}")
