"""The properties of the net alone. Each function here has the name of the one that it settles."""

from collections.abc import Callable

from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict, Witness, no, yes
from satalign.imports import load


def ordinary(subject: Subject) -> Verdict:
    """The paper's nets have no arc weights, so a net with one is in none of its net classes."""
    for t in subject.net.transitions:
        arcs = [(p, t.id, weight) for p, weight in t.preset.items()]
        for tail, head, weight in arcs + [(t.id, p, weight) for p, weight in t.postset.items()]:
            if weight > 1:
                reason = f"the arc from {tail!r} to {head!r} has the weight {weight}"
                return no(reason, "weighted_arc", tail, head)
    return yes("every arc has the weight 1")


def _if_ordinary(subject: Subject, reason: str) -> Verdict:
    unweighted = ordinary(subject)
    return yes(reason) if unweighted.holds else unweighted


def workflow_net(subject: Subject) -> Verdict:
    """Arcs into the source are allowed, so several places may qualify; a marked one is taken."""
    nx, graph = load("networkx"), subject.graph
    sinks = [~p for p in subject.places if not subject.consumers[p]]
    if len(sinks) != 1:
        reason = f"it has {len(sinks)} places without an output transition, not one"
        return no(reason, "sinks", *map(subject.name, sinks))
    sink = sinks[0]
    leading = nx.ancestors(graph, sink) | {sink}
    for node in graph:
        if node not in leading:
            reason = f"no path leads from {subject.describe(node)} to the sink"
            return no(reason, "no_path", subject.name(node), subject.name(sink))
    parts = nx.condensation(graph)
    roots = [parts.nodes[part]["members"] for part, arcs in parts.in_degree if not arcs]
    if len(roots) > 1 or min(roots[0]) >= 0:
        nodes = sorted(max(root) for root in roots)[:2]
        reason = f"no place has a path to {' and to '.join(map(subject.describe, nodes))}"
        return no(reason, "no_source", *map(subject.name, nodes))
    source = max((n for n in roots[0] if n < 0), key=lambda n: (subject.initial[~n], n))
    ends = subject.name(source), subject.name(sink)
    reason = f"every node is on a path from {ends[0]!r} to {ends[1]!r}"
    return Verdict(True, reason, Witness("source_and_sink", ends))


def free_choice(subject: Subject) -> Verdict:
    presets = [frozenset(p for p, _ in arcs) for arcs in subject.preset]
    for consumers in subject.consumers:
        for t in consumers[1:]:
            if presets[t] != presets[consumers[0]]:
                pair = subject.ids([consumers[0], t])
                reason = f"{pair[0]!r} and {pair[1]!r} share some input places, but not all"
                return no(reason, "unequal_presets", *pair)
    return _if_ordinary(subject, "transitions that share an input place share all of them")


def conflict_free(subject: Subject) -> Verdict:
    for p, consumers in enumerate(subject.consumers):
        if len(consumers) > 1 and (takers := set(consumers) - set(subject.producers[p])):
            place, t = subject.name(~p), subject.name(min(takers))
            reason = f"place {place!r} offers a choice, and {t!r} puts no token back"
            return no(reason, "choice", place, t)
    return _if_ordinary(subject, "a place with several output transitions has only self-loops")


def _unbranched(subject: Subject, neighbours: dict[int, tuple[int, int]], kind: str) -> Verdict:
    for node, (inputs, outputs) in neighbours.items():
        if max(inputs, outputs) > 1:
            count = f"{inputs} input" if inputs > 1 else f"{outputs} output"
            return no(f"{subject.describe(node)} has {count} arcs", "branching", subject.name(node))
    return _if_ordinary(subject, f"no {kind} has more than one input arc or output arc")


def s_net(subject: Subject) -> Verdict:
    arcs = {t: (len(subject.preset[t]), len(subject.postset[t])) for t in subject.transitions}
    return _unbranched(subject, arcs, "transition")


def t_net(subject: Subject) -> Verdict:
    arcs = {~p: (len(subject.producers[p]), len(subject.consumers[p])) for p in subject.places}
    return _unbranched(subject, arcs, "place")


def acyclic(subject: Subject) -> Verdict:
    if subject.topological_order is not None:
        return yes("the nodes have a topological order")
    nx = load("networkx")
    # Within one component the search cannot start afresh from node after node.
    part = next(c for c in nx.strongly_connected_components(subject.graph) if len(c) > 1)
    cycle = [subject.name(tail) for tail, _ in nx.find_cycle(subject.graph, min(part))]
    return no(f"{cycle[0]!r} lies on a cycle of {len(cycle)} nodes", "cycle", *cycle)


def unique_labels(subject: Subject) -> Verdict:
    for label, carriers in subject.labelled.items():
        if len(carriers) > 1:
            pair = subject.ids(carriers[:2])
            reason = f"{pair[0]!r} and {pair[1]!r} are both labelled {label!r}"
            return no(reason, "same_label", *pair)
    return yes("no two visible transitions have the same label")


def connected(subject: Subject) -> Verdict:
    parts = list(load("networkx").weakly_connected_components(subject.graph))
    if len(parts) < 2:
        return yes("the net is weakly connected")
    pair = [subject.name(min(part)) for part in parts[:2]]
    reason = f"the net has {len(parts)} parts; nothing joins {pair[0]!r} and {pair[1]!r}"
    return no(reason, "apart", *pair)


STRUCTURE: dict[str, Callable[[Subject], Verdict]] = {
    "workflow_net": workflow_net,
    "free_choice": free_choice,
    "conflict_free": conflict_free,
    "s_net": s_net,
    "t_net": t_net,
    "s_system": s_net,  # whatever the marking
    "t_system": t_net,
    "acyclic": acyclic,
    "unique_labels": unique_labels,
    "connected": connected,
}
