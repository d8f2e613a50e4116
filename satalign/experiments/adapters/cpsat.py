"""OR-Tools' CP-SAT as a peer, on one worker, with a direct model of an acyclic net."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from satalign.analysis.facts import Facts
from satalign.analysis.rounds import is_safe_and_acyclic
from satalign.deadline import NEVER, Deadline, ExhaustedError
from satalign.encoding.equations import Layers
from satalign.encoding.linear import spell
from satalign.errors import NotApplicableError, UnreachableError
from satalign.experiments.adapters.interface import Answer, Job
from satalign.experiments.adapters.peer import Peer, require
from satalign.imports import load
from satalign.model import Alignment, Move, Trace

_Model = tuple[Any, Callable[[Any], Alignment]]  # the price, and the moves of a solver's solution
_LARGEST = 1 << 30


class CpSat(Peer):
    """Positions for the transitions of a safe net, and counts per gap for any other."""

    module, package, extra = "ortools", "ortools", "cpsat"

    def solve(self, job: Job) -> Iterator[Answer]:
        facts, deadline = Facts(job.system, job.costs), Deadline(job.timeout)
        system = facts.system
        acyclic = system.topological_order is not None and all(system.preset)
        require(acyclic, "the CP-SAT model needs an acyclic net in which each transition takes")
        require(facts.prices.dearest < _LARGEST, "the costs are too large for CP-SAT")
        with job.untimed():
            load("ortools.sat.python.cp_model")
        for trace in job.traces:
            yield _answer(facts, trace, job, deadline)


def _answer(facts: Facts, trace: Trace, job: Job, deadline: Deadline) -> Answer:
    cp, prices = load("ortools.sat.python.cp_model"), facts.prices
    model, solver, ceiling = cp.CpModel(), cp.CpSolver(), None
    direct = _positions if trace and is_safe_and_acyclic(facts, NEVER) else _counts
    price, moves = direct(model, facts, trace)
    if job.decide and job.threshold is not None:
        model.add(price <= (ceiling := math.floor(job.threshold * prices.scale)))
    else:
        model.minimize(price)
    solver.parameters.num_workers, solver.parameters.random_seed = 1, job.seed
    solver.parameters.max_time_in_seconds = deadline.remaining()
    status = solver.solve(model)
    require(status != cp.MODEL_INVALID, f"CP-SAT refuses the model: {model.validate():.200}")
    stats = {"conflicts": solver.num_conflicts}
    if status == cp.INFEASIBLE:
        if ceiling is None:
            raise UnreachableError("CP-SAT finds no run")
        return Answer(trace, lower_bound=prices.cost(ceiling + 1), stats=stats)
    if status == cp.UNKNOWN:
        return Answer(trace, limit="time limit", stats=stats)
    optimal = status == cp.OPTIMAL and ceiling is None
    limit = None if status == cp.OPTIMAL else "time limit"
    return Answer(trace, moves(solver), optimal=optimal, limit=limit, stats=stats)


def _positions(model: Any, facts: Facts, trace: Trace) -> _Model:
    """Each transition fires at most once, at a time: that of its event if it is in step."""
    system, prices = facts.system, facts.prices
    used = [model.new_bool_var("") for _ in system.transitions]
    time = [model.new_int_var(-1, len(trace), "") for _ in system.transitions]
    matches: list[dict[int, Any]] = [{} for _ in system.transitions]
    price = []
    for i, activity in enumerate(trace):
        skipped = model.new_bool_var("")
        for t in system.labelled.get(activity, ()):
            matches[t][i] = model.new_bool_var("")
            model.add(time[t] == i).only_enforce_if(matches[t][i])
            price.append(prices.sync[t] * matches[t][i])
        model.add_exactly_one(
            [skipped, *(matches[t][i] for t in system.labelled.get(activity, ()))]
        )
        price.append(prices.log(activity) * skipped)
    for t in system.transitions:
        alone = model.new_bool_var("")
        model.add_exactly_one([~used[t], alone, *matches[t].values()])
        price.append(prices.model[t] * alone)
    for p in system.places:
        touching = {*system.producers[p], *system.consumers[p]}
        change = sum(system.effect[t][p] * used[t] for t in sorted(touching))
        model.add(change == system.final[p] - system.initial[p])
        for before in system.producers[p]:
            for after in system.consumers[p]:
                model.add(time[before] <= time[after]).only_enforce_if(used[before], used[after])

    def moves(solver: Any) -> Alignment:
        slots: list[list[Move]] = [[] for _ in range(len(trace) + 2)]
        for t in system.topological_order or ():
            if solver.value(used[t]):
                in_step = any(map(solver.value, matches[t].values()))
                move = (system.sync_move if in_step else system.model_move)[t]
                slots[solver.value(time[t]) + 1].append(move)
        for slot, activity in zip(slots[1:], trace, strict=False):
            if all(move.activity is None for move in slot):
                slot.append(Move(activity, None))
        return tuple(move for slot in slots for move in slot)

    return sum(price), moves


def _counts(model: Any, facts: Facts, trace: Trace) -> _Model:
    """The layered marking equation. With no event, that is the plain one."""
    system = facts.system
    # In an acyclic net, no place ever gets more tokens than this.
    entering = list(system.initial)
    for t in system.topological_order or ():
        firings = min(entering[p] // weight for p, weight in system.preset[t])
        for p, weight in system.postset[t]:
            entering[p] += firings * weight
    require(max(entering, default=0) < _LARGEST, "the token counts are too large for CP-SAT")
    try:
        layers = Layers(facts, trace, capacities=entering)
    except ExhaustedError as error:
        raise NotApplicableError(f"the CP-SAT model is too large: {error}") from None
    program = layers.program
    values = [model.new_int_var(0, program.most[v], "") for v in range(len(program.names))]
    for row in program.rows:
        model.add(sum(factor * values[v] for v, factor in row.terms.items()) == row.constant)
    price = sum(price * values[v] for v, price in program.prices.items())
    return price, lambda solver: spell(layers.steps(), dict(enumerate(map(solver.value, values))))
