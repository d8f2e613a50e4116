"""Models that several test modules use."""

from satalign.model import AcceptingSystem, Net, Transition


def first_example():
    """The paper's first figure, whose language is (aab | aba)+ b."""
    transitions = [
        Transition("t1", "a", "init", ["p1", "p2"]),
        Transition("t2", "a", "p1", "p3"),
        Transition("t3", "b", "p2", "p4"),
        Transition("t4", None, ["p3", "p4"], "init"),
        Transition("t5", "b", ["p3", "p4"], "final"),
    ]
    return AcceptingSystem(Net(transitions), "init", "final")


def counter(bits):
    """A safe net with a free run of 2^bits silent steps, and a single step that costs 1."""
    zeros, ones = [f"zero{i}" for i in range(bits)], [f"one{i}" for i in range(bits)]
    transitions = [
        Transition("begin", None, "source", zeros),
        *(
            Transition(f"set{i}", None, [*ones[:i], zeros[i]], [*zeros[:i], ones[i]])
            for i in range(bits)
        ),
        Transition("end", None, ones, "sink"),
        Transition("shortcut", "dear", "source", "sink"),
    ]
    return AcceptingSystem(Net(transitions), "source", "sink")
