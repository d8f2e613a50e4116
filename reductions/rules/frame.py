"""The gadget that gives a system one source and one sink, and leaves its runs as they are."""

from reductions.problems.nets import system_size
from reductions.rules.tools import Names, extended
from satalign.model import AcceptingSystem, FiringSequence, Marking, Transition

# Past this many tokens on a place, arc weights take over from a chain of transitions.
_LONGEST_CHAIN = 100


def layers(marking: Marking) -> list[Marking]:
    """Write a marking as a sum of at least one set, so that no arc needs a weight.

    >>> layers(Marking({"p": 2, "q": 1}))
    [Marking({'p': 1, 'q': 1}), Marking({'p': 1})]
    """
    most = max(marking.values(), default=1)
    if most > _LONGEST_CHAIN:
        return [marking]
    return [Marking(p for p, count in marking.items() if count > n) for n in range(most)]


class Frame:
    """A control token goes from a new source to a new sink. On its way it first deals out the
    initial marking, and then collects the final one.

    Dealing late or collecting early only withholds tokens. So every run of the framed net is a
    run of the original too, and every marking is covered by one of the original: the language
    and the bound are kept. No arc leads back, so no cycle is added.
    """

    def __init__(self, original: AcceptingSystem) -> None:
        self.fresh = fresh = Names(original.net)
        self.source = here = fresh("source")
        dealt, collected = layers(original.initial), layers(original.final)
        steps = []
        for n, tokens in enumerate(dealt, 1):
            there = fresh("running" if n == len(dealt) else f"dealt{n}")
            steps.append(Transition(fresh(f"begin{n}"), None, here, tokens + Marking(there)))
            here = there
        self.running = here
        for n, tokens in enumerate(collected, 1):
            there = fresh("sink" if n == len(collected) else f"collected{n}")
            steps.append(Transition(fresh(f"end{n}"), None, tokens + Marking(here), there))
            here = there
        self.sink = here
        self.system = AcceptingSystem(extended(original, steps).net, self.source, self.sink)
        self.skip = fresh("skip")
        ids = [step.id for step in steps]
        self._opening, self._closing = ids[: len(dealt)], ids[len(dealt) :]

    def around(self, run: FiringSequence) -> FiringSequence:
        """The complete run of the framed net that holds a complete run of the original."""
        return (*self._opening, *run, *self._closing)

    def with_skip(self, label: str) -> AcceptingSystem:
        """Add the shortcut from source to sink. The original gets no token if it is taken."""
        return extended(self.system, [Transition(self.skip, label, self.source, self.sink)])


def framed_size(original: AcceptingSystem) -> int:
    """Bound the size of the framed system, shortcut included."""
    counts = (*original.initial.values(), *original.final.values())
    return system_size(original) + 5 * sum(min(count, _LONGEST_CHAIN) for count in counts) + 12
