"""Other alignment tools as engines. Each is imported only in the process of its own run.

A peer gets the net as data, with plain names for nodes and activities, so that nothing hangs on
how it reads a dialect of PNML. The clock runs only during its alignment calls.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any
from uuid import UUID

from satalign import formats
from satalign.analysis.indexed import Prices
from satalign.experiments.adapters.cpsat import CpSat
from satalign.experiments.adapters.interface import Answer, Job
from satalign.experiments.adapters.peer import Peer, require
from satalign.imports import load
from satalign.model import Log, Marking, Move


class _Plain:
    """A job with its places numbered, and its activities renamed a0, a1 and so on."""

    def __init__(self, job: Job) -> None:
        net = job.system.net
        self.transitions, self.prices = net.transitions, Prices(job.system, job.costs)
        self.places = {place: number for number, place in enumerate(net.places)}
        activities = sorted(net.labels.union(*job.traces))
        self.activities = {f"a{number}": activity for number, activity in enumerate(activities)}
        names = {activity: name for name, activity in self.activities.items()}
        self.labels = [None if t.label is None else names[t.label] for t in self.transitions]
        self.traces = {tuple(names[a] for a in trace): trace for trace in job.traces}
        arcs = (side for t in self.transitions for side in (t.preset, t.postset))
        self.heaviest = max((n for side in arcs for n in side.values()), default=1)

    def uniform_prices(self, peer: str) -> dict[str, int]:
        """The price of each kind of move, for a peer that knows no finer costs."""
        prices = self.prices
        visible = [t for t, label in enumerate(self.labels) if label is not None]
        kinds = {
            "log": {prices.log(a) for trace in self.traces.values() for a in trace},
            "model": {prices.model[t] for t in visible},
            "silent": {prices.model[t] for t, label in enumerate(self.labels) if label is None},
            "sync": {prices.sync[t] for t in visible},
        }
        for kind, found in kinds.items():
            require(len(found) < 2, f"{peer} has one cost for all {kind} moves")
        unused = {"log": 1, "model": 1, "silent": 0, "sync": 0}
        return {kind: min(found, default=unused[kind]) for kind, found in kinds.items()}


class _R4pm(Peer):
    """One call of `align_variants` for the whole log, with no cap on the states."""

    module = package = "r4pm"

    def solve(self, job: Job) -> Iterator[Answer]:
        with job.untimed():
            plain, system = _Plain(job), job.system
            prices = plain.uniform_prices(self.name)
            most = max([plain.heaviest, *system.initial.values(), *system.final.values()])
            require(most <= 255, "r4pm allows at most 255 tokens in a place")
            require(max(prices.values()) < 1 << 16, "the costs are too large for r4pm")
            r4pm = load("r4pm")
            align = load("r4pm.bindings.conformance.case_centric.alignments").align_variants
            formats.write_xes(Log.from_traces(plain.traces), job.folder / "log.xes")
            log = r4pm.import_item("EventLog", str(job.folder / "log.xes"))
            variants = r4pm.convert_item(log, "EventLogActivityProjection")
            net = self._net(job, plain)
            costs = {f"{kind}_move_cost": price for kind, price in prices.items()}
        results = align(net, variants, {"max_states": 1 << 62, "cost_fn": costs})
        with job.untimed():
            ids = {id: t.id for id, t in zip(net["transitions"], plain.transitions, strict=True)}
            for result in results:
                trace, found = plain.traces[tuple(result["activities"])], result["result"]
                if "Ok" not in found:
                    yield Answer(trace, limit=f"r4pm gave up: {found['Err']}")
                    continue
                moves = []
                for step in found["Ok"]["moves"]:
                    (move,) = step.values()
                    event = move.get("trace_event_index")
                    activity = None if event is None else trace[event]
                    moves.append(Move(activity, ids.get(move.get("transition"))))
                cost = plain.prices.cost(found["Ok"]["cost"])
                stats = {"states": found["Ok"]["states_visited"]}
                yield Answer(trace, moves, cost, optimal=True, stats=stats)

    @staticmethod
    def _net(job: Job, plain: _Plain) -> dict[str, Any]:
        places = {place: str(UUID(int=2 * number)) for place, number in plain.places.items()}
        transitions, arcs = {}, []
        for number, t in enumerate(plain.transitions):
            id = str(UUID(int=2 * number + 1))
            transitions[id] = {"id": id, "label": plain.labels[number]}
            arcs += [("PlaceTransition", [places[p], id], n) for p, n in t.preset.items()]
            arcs += [("TransitionPlace", [id, places[p]], n) for p, n in t.postset.items()]
        return {
            "places": {id: {"id": id} for id in places.values()},
            "transitions": transitions,
            "arcs": [{"from_to": {"type": k, "nodes": ends}, "weight": n} for k, ends, n in arcs],
            "initial_marking": {places[p]: n for p, n in job.system.initial.items()},
            "final_markings": [{places[p]: n for p, n in job.system.final.items()}],
        }


class _Ebi(Peer):
    """Ebi parses its input inside the call, so it gets its own formats, which are the tersest."""

    module, package = "ebi", "ebi-pm"
    _MOVE = re.compile(r"^(\w+) move\n(?:label (.*)\n)?(?:# transition\n(\d+))?", re.MULTILINE)

    def solve(self, job: Job) -> Iterator[Answer]:
        with job.untimed():
            plain, net = _Plain(job), job.system.net
            prices = plain.uniform_prices(self.name)
            standard = prices["log"] == prices["model"] and prices["silent"] == prices["sync"] == 0
            require(standard, "Ebi knows only the standard cost")
            require(not net.enabled(job.system.final), "Ebi needs a dead final marking")
            most = max([plain.heaviest, *job.system.initial.values()])
            require(most <= 1 << 16, "the token counts are too large for Ebi's format")
            align = load("ebi").conformance_non_stochastic_set_alignments
            log = ["finite language", len(plain.traces)]
            log += [line for trace in plain.traces for line in (len(trace), *trace)]
            texts = ["".join(f"{line}\n" for line in x) for x in (log, self._lines(job, plain))]
        output = align(*texts)
        with job.untimed():
            for text in output.split("# alignment ")[1:]:
                moves = [
                    Move(
                        plain.activities[label] if kind in ("log", "synchronous") else None,
                        plain.transitions[int(number)].id if number else None,
                    )
                    for kind, label, number in self._MOVE.findall(text + "\n")
                ]
                end = net.run(job.system.initial, (t for _, t in moves if t is not None))
                require(end == job.system.final, "Ebi ended in a deadlock that is not final")
                yield Answer(tuple(a for a, _ in moves if a is not None), moves, optimal=True)

    @staticmethod
    def _lines(job: Job, plain: _Plain) -> Iterator[object]:
        yield from ("labelled Petri net", len(plain.places))
        yield from (job.system.initial[place] for place in plain.places)
        yield len(plain.transitions)
        for t, label in zip(plain.transitions, plain.labels, strict=True):
            yield "silent" if label is None else f"label {label}"
            for side in (t.preset, t.postset):
                yield side.total()
                yield from (plain.places[p] for p, weight in side.items() for _ in range(weight))


class _Pm4py(Peer):
    """One call for each variant, without the soundness check and the fitness of the log call."""

    module = package = "pm4py"
    # A* is faster when each silent move costs a little. pm4py's own scale of 10,000 gives wrong
    # optima where a run has more silent moves than that.
    _SCALE = 10**7

    def solve(self, job: Job) -> Iterator[Answer]:
        with job.untimed():
            plain, astar = _Plain(job), self.name.endswith("astar")
            prices, scale = plain.prices, self._SCALE if astar else 1
            if astar:
                require(plain.heaviest == 1, "pm4py's A* ignores arc weights")
                require(prices.dearest <= 10**6, "the costs are too large for pm4py's A*")
            else:
                free = plain.uniform_prices(self.name)["sync"] == 0
                require(free, "pm4py's Dijkstra needs free synchronous moves")
            variant = "state_equation_a_star" if astar else "dijkstra_less_memory"
            align = load(f"pm4py.algo.conformance.alignments.petri_net.variants.{variant}").apply
            logs = load("pm4py.objects.log.obj")
            model, transitions = self._model(job, plain)
            shared = {
                "ret_tuple_as_trans_desc": True,
                "sync_cost_function": {
                    t: prices.sync[i] * scale for i, t in enumerate(transitions)
                },
                "model_cost_function": {
                    t: prices.model[i] * scale or int(astar) for i, t in enumerate(transitions)
                },
            }
            ids = {t.name: ours.id for t, ours in zip(transitions, plain.transitions, strict=True)}
        for names, trace in plain.traces.items():
            with job.untimed():
                events = logs.Trace([logs.Event({"concept:name": name}) for name in names])
                skips = {"trace_cost_function": [prices.log(a) * scale for a in trace]}
            found = align(events, *model, parameters=shared | skips)
            with job.untimed():
                if found is None:
                    yield Answer(trace, limit="pm4py found no alignment")
                    continue
                moves = [
                    Move(plain.activities.get(name), ids.get(transition))
                    for (_, transition), (name, _) in found["alignment"]
                ]
                cost, stats = (
                    prices.cost(found["cost"] // scale),
                    {"states": found["visited_states"]},
                )
                yield Answer(trace, moves, cost, optimal=True, stats=stats)

    @staticmethod
    def _model(job: Job, plain: _Plain) -> tuple[tuple[Any, Any, Any], list[Any]]:
        objects = load("pm4py.objects.petri_net.obj")
        connect = load("pm4py.objects.petri_net.utils.petri_utils").add_arc_from_to
        net = objects.PetriNet("net")
        places = {place: net.Place(f"p{number}") for place, number in plain.places.items()}
        transitions = [net.Transition(f"t{i}", label) for i, label in enumerate(plain.labels)]
        net.places.update(places.values())
        net.transitions.update(transitions)
        for ours, theirs in zip(plain.transitions, transitions, strict=True):
            for place, weight in ours.preset.items():
                connect(places[place], theirs, net, weight)
            for place, weight in ours.postset.items():
                connect(theirs, places[place], net, weight)

        def convert(marking: Marking) -> Any:
            return objects.Marking({places[place]: count for place, count in marking.items()})

        return (net, convert(job.system.initial), convert(job.system.final)), transitions


PEERS: Mapping[str, Peer] = {
    peer.name: peer
    for peer in (
        _R4pm("r4pm"),
        _Ebi("ebi"),
        CpSat("cpsat"),
        *map(_Pm4py, ("pm4py", "pm4py-dijkstra", "pm4py-astar")),
    )
}
