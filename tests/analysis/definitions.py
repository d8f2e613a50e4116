"""The paper's properties by brute force, and a replay of each kind of witness."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np

from satalign.model import AcceptingSystem, Marking, Net, Transition
from tests.oracle import reachability_graph


def flow(net):
    graph = nx.DiGraph()
    graph.add_nodes_from([*net.places, *(t.id for t in net.transitions)])
    graph.add_edges_from((p, t.id) for t in net.transitions for p in t.preset)
    graph.add_edges_from((t.id, p) for t in net.transitions for p in t.postset)
    return graph


def structure(net):
    graph = flow(net)
    pre, post = ({n: set(side[n]) for n in graph} for side in (graph.pred, graph.succ))
    ids = [t.id for t in net.transitions]
    plain = all(w == 1 for t in net.transitions for _, w in (*t.preset.items(), *t.postset.items()))
    labels = [t.label for t in net.transitions if not t.silent]

    def closes(i, o):
        closed = graph.copy()
        closed.add_edges_from([(o, 0), (0, i)])
        return not post[o] and nx.is_strongly_connected(closed)

    s_net = plain and all(len(pre[t]) <= 1 and len(post[t]) <= 1 for t in ids)
    t_net = plain and all(len(pre[p]) <= 1 and len(post[p]) <= 1 for p in net.places)
    return {
        "workflow_net": any(closes(i, o) for o in net.sinks for i in net.places),
        "free_choice": plain
        and all(pre[t] == pre[u] or not pre[t] & pre[u] for t, u in combinations(ids, 2)),
        "conflict_free": plain and all(len(post[p]) <= 1 or post[p] <= pre[p] for p in net.places),
        "s_net": s_net,
        "t_net": t_net,
        "s_system": s_net,
        "t_system": t_net,
        "acyclic": nx.is_directed_acyclic_graph(graph),
        "unique_labels": len(set(labels)) == len(labels),
        "connected": nx.is_weakly_connected(graph),
    }


def behaviour(system, limit=150):
    """All behavioural properties and the bound; None if there are too many markings."""
    arcs = reachability_graph(system, limit)
    if arcs is None:
        return None
    graph = nx.DiGraph({m: [after for _, after in arcs[m]] for m in arcs})
    future = {m: nx.descendants(graph, m) | {m} for m in arcs}
    enabled = {m: {t.id for t, _ in arcs[m]} for m in arcs}
    initial, final = frozenset(system.initial.items()), frozenset(system.final.items())
    everything = {t.id for t in system.net.transitions}
    bound = max((count for m in arcs for _, count in m), default=0)
    quasi_live = set().union(*enabled.values()) == everything
    completes = all(final in future[m] for m in arcs)
    proper = all(m == final for m in arcs if system.final <= Marking(dict(m)))
    return {
        "bound": bound,
        "bounded": True,
        "safe": bound <= 1,
        "quasi_live": quasi_live,
        "live": all(set().union(*map(enabled.get, future[m])) == everything for m in arcs),
        "cyclic": all(initial in future[m] for m in arcs),
        "persistent": all(
            u.id in enabled[after] for m in arcs for (_, after), (u, _) in permutations(arcs[m], 2)
        ),
        "easy_sound": final in arcs,
        "option_to_complete": completes,
        "sound": completes and proper and quasi_live,
    }


REFUTES = {
    "sinks": "workflow_net",
    "no_path": "workflow_net",
    "no_source": "workflow_net",
    "weighted_arc": "free_choice conflict_free s_net t_net s_system t_system",
    "unequal_presets": "free_choice",
    "choice": "conflict_free",
    "branching": "s_net t_net s_system t_system",
    "cycle": "acyclic",
    "same_label": "unique_labels",
    "apart": "connected",
    "overflow": "safe",
    "pump": "bounded safe sound",
    "conflict": "persistent",
    "improper": "sound",
    "dead": "live quasi_live sound",
    "initial_unreachable": "cyclic",
    "final_unreachable": "easy_sound option_to_complete sound",
    **dict.fromkeys(
        ["siphon", "rank", "no_place_invariant", "no_transition_invariant"], "live sound"
    ),
}


def replay(system, name, witness):
    """Assert that the witness refutes the property."""
    assert name in REFUTES[witness.kind].split()
    if witness.sequence is not None:
        replay_run(system, name, witness)
    elif REFUTES[witness.kind] == "live sound":
        replay_rank(system, name, witness)
    else:
        replay_nodes(system.net, name, witness.kind, witness.nodes)


def replay_nodes(net, name, kind, nodes):
    graph = flow(net)
    match kind, *nodes:
        case "sinks", *sinks:
            assert len(sinks) != 1
            assert tuple(sinks) == net.sinks
        case "no_path", node, sink:
            assert sink in net.sinks
            assert not nx.has_path(graph, node, sink)
        case "no_source", *_:
            assert not any(all(nx.has_path(graph, p, n) for n in nodes) for p in net.places)
        case "weighted_arc", tail, head:
            from_place = tail in net.places
            t = net.transition(head if from_place else tail)
            assert (t.preset[tail] if from_place else t.postset[head]) > 1
        case "unequal_presets", t, u:
            assert set() < set(graph.pred[t]) & set(graph.pred[u])
            assert set(graph.pred[t]) != set(graph.pred[u])
        case "choice", place, t:
            assert graph.out_degree[place] > 1
            assert t in set(graph.succ[place]) - set(graph.pred[place])
        case "branching", node:
            assert (node in net.places) == name.startswith("t")
            assert max(graph.in_degree[node], graph.out_degree[node]) > 1
        case "cycle", *_:
            assert nx.is_path(graph, [*nodes, nodes[0]])
        case "same_label", t, u:
            assert t != u
            assert net.transition(t).label == net.transition(u).label is not None
        case "apart", one, other:
            assert not nx.has_path(graph.to_undirected(), one, other)
        case _:
            raise AssertionError(kind)


def weigh(weights, marking):
    return sum(weights.get(place, 0) * count for place, count in marking.items())


def assert_siphon(net, places, marking):
    assert places
    assert not places & marking.keys()
    assert all(places & t.preset.keys() for t in net.transitions if places & t.postset.keys())


def replay_run(system, name, witness):
    net, kind, nodes = system.net, witness.kind, witness.nodes
    marking = net.run(system.initial, witness.sequence)
    if kind == "overflow":
        assert marking[nodes[0]] > 1
    elif kind == "pump":
        after = net.run(marking, witness.cycle)
        assert marking <= after
        assert after[nodes[0]] > marking[nodes[0]]
    elif kind == "conflict":
        loser = net.transition(nodes[1])
        assert nodes[0] != nodes[1]
        assert loser.preset <= marking
        assert not loser.preset <= net.fire(marking, nodes[0])
    elif kind == "improper":
        assert system.final <= marking != system.final
    else:
        if name in ("quasi_live", "easy_sound") or (name, kind) == ("sound", "dead"):
            assert not witness.sequence
        replay_never(system, witness, marking)


def replay_never(system, witness, marking):
    """From the marking on, a transition is never enabled or a marking never reached."""
    net, dead = system.net, witness.kind == "dead"
    goal = net.transition(witness.nodes[0]).preset if dead else getattr(system, witness.kind[:-12])
    if siphon := set(witness.siphon):
        assert_siphon(net, siphon, marking)
        assert siphon & goal.keys()
    elif trap := set(witness.trap):
        assert not dead
        assert_siphon(
            Net(Transition(t.id, None, t.postset, t.preset) for t in net.transitions), trap, goal
        )
        assert trap & marking.keys()
    elif weights := witness.weights:
        assert all(weigh(weights, t.postset) <= weigh(weights, t.preset) for t in net.transitions)
        assert weigh(weights, goal) > weigh(weights, marking)
        assert not dead or min(weights.values()) > 0
    else:
        future = [Marking(dict(m)) for m in reachability_graph(AcceptingSystem(net, marking, ()))]
        assert not any(goal <= m if dead else goal == m for m in future)


def replay_rank(system, name, witness):
    """A condition of the rank theorem fails, for soundness in the short-circuited net."""
    net = system.net
    if name == "sound":
        reset = Transition("reset", None, system.final, system.initial)
        net = Net([*net.transitions, reset], net.places)
    assert structure(net)["free_choice"]
    assert structure(net)["connected"]
    matrix = np.array([[t.postset[p] - t.preset[p] for t in net.transitions] for p in net.places])
    if witness.kind == "siphon":
        assert_siphon(net, set(witness.siphon), system.initial)
    elif witness.kind == "rank":
        assert np.linalg.matrix_rank(matrix) != len({t.preset for t in net.transitions}) - 1
    else:
        if witness.kind == "no_place_invariant":
            change = matrix @ [witness.weights.get(t.id, 0) for t in net.transitions]
        else:
            change = [witness.weights.get(p, 0) for p in net.places] @ matrix
        assert change.max() <= 0 > change.min()
