"""Trace systems and the synchronous product."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from satalign.model.alignment import Move, as_trace
from satalign.model.marking import Marking
from satalign.model.net import AcceptingSystem, Net, Transition


def trace_system(trace: Iterable[str]) -> AcceptingSystem:
    """The system whose only complete firing sequence spells the trace."""
    events = as_trace(trace)
    steps = [Transition(f"t{i}", a, f"p{i - 1}", f"p{i}") for i, a in enumerate(events, 1)]
    places = [f"p{i}" for i in range(len(events) + 1)]
    return AcceptingSystem(Net(steps, places), places[0], places[-1])


@dataclass(frozen=True)
class Product:
    """A synchronous product. `pairs` gives the two transitions behind each of its own."""

    system: AcceptingSystem
    pairs: Mapping[str, tuple[Transition | None, Transition | None]]

    def move(self, id: str) -> Move:
        """The move that a transition stands for, when the first factor is a trace system."""
        event, step = self.pairs[id]
        return Move(event.label if event else None, step.id if step else None)


def synchronous_product(first: AcceptingSystem, second: AcceptingSystem) -> Product:
    """Run two systems side by side; transitions with equal labels may also fire together.

    The places are prefixed with `1.` and `2.`, which keeps the factors disjoint.

    >>> product = synchronous_product(trace_system("a"), trace_system("a"))
    >>> [product.move(t.id).kind for t in product.system.net.transitions]
    ['sync', 'log', 'model']
    """
    left, right = first.net.transitions, second.net.transitions
    pairs: list[tuple[Transition | None, Transition | None]]
    pairs = [(s, t) for s in left for t in right if s.label == t.label]
    pairs += [(s, None) for s in left] + [(None, t) for t in right]
    named = {f"m{number}": pair for number, pair in enumerate(pairs)}
    idle = Transition("", None, (), ())
    transitions = []
    for id, (s, t) in named.items():
        s, t = s or idle, t or idle
        label = t.label if s is idle else s.label
        transitions.append(
            Transition(
                id, label, _side_by_side(s.preset, t.preset), _side_by_side(s.postset, t.postset)
            )
        )
    places = _side_by_side(Marking(first.net.places), Marking(second.net.places))
    initial = _side_by_side(first.initial, second.initial)
    final = _side_by_side(first.final, second.final)
    return Product(AcceptingSystem(Net(transitions, places), initial, final), named)


def _side_by_side(*markings: Marking) -> Marking:
    return Marking({f"{side}.{p}": n for side, m in enumerate(markings, 1) for p, n in m.items()})
