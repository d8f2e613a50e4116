"""The rounds encoding: along the trace, each gap offers the transitions in a fixed order.

A place holds its tokens in unary, up to a capacity, and gets fresh variables at each step that
changes it. A step that would exceed a capacity cannot fire, so every model is a true run,
whether or not the capacities are true bounds.
"""

from collections.abc import Sequence
from operator import itemgetter

from satalign.analysis.facts import Facts
from satalign.analysis.schedule import needed_for
from satalign.encoding.bounded import Formula
from satalign.encoding.cnf import FALSE, TRUE, Cnf
from satalign.model import Alignment, Move, Trace

Tokens = list[Sequence[int]]  # for each place, the literals "at least 1 token", "at least 2", ...


class Template:
    """The clauses of a run of steps, written once and copied to wherever they are needed."""

    def __init__(
        self, facts: Facts, capacities: Sequence[int], steps: Sequence[int], cnf: Cnf
    ) -> None:
        system = facts.system
        self.steps = steps
        arcs = [p for t in steps for p, _ in (*system.preset[t], *system.postset[t])]
        cnf.checkpoint(coming=4 * sum(capacities[p] for p in arcs))
        local = Cnf()
        self.places = sorted(set(arcs))
        tokens: dict[int, Sequence[int]] = {p: local.block(capacities[p]) for p in self.places}
        self._inputs = local.variables
        for t, fires in zip(steps, local.block(len(steps)), strict=True):
            cnf.deadline.check()
            for p, weight in system.preset[t]:
                local.add(-fires, _at_least(tokens[p], weight))
            for p, change in system.effect[t].items():
                tokens[p] = _changed(local, tokens[p], fires, change)
        self._fresh = local.variables - self._inputs
        # An itemgetter with a single index would return a literal instead of a clause.
        self._clauses = [itemgetter(*c, *c[: len(c) == 1]) for c in local.clauses[1:]]
        self._outputs = [(p, slice(tokens[p][0], tokens[p][-1] + 1)) for p in self.places]

    def __len__(self) -> int:
        return len(self._clauses)

    def stamp(self, cnf: Cnf, tokens: Tokens) -> range:
        """Advance `tokens` through the steps; return the literals that say which of them fire."""
        cnf.checkpoint(coming=len(self))
        fresh = cnf.block(self._fresh)
        literals = [0, TRUE]
        for p in self.places:
            literals += tokens[p]
        literals += fresh
        literals += [-literal for literal in literals[:0:-1]]  # so that index -v negates v
        cnf.clauses += [clause(literals) for clause in self._clauses]
        for p, span in self._outputs:
            tokens[p] = literals[span]
        return fresh[: len(self.steps)]


def _at_least(tokens: Sequence[int], count: int) -> int:
    return TRUE if count <= 0 else tokens[count - 1] if count <= len(tokens) else FALSE


def _changed(cnf: Cnf, before: Sequence[int], fires: int, change: int) -> range:
    after = cnf.block(len(before))
    cnf.add(-fires, -_at_least(before, len(before) - change + 1))
    # Losing tokens is the mirror image of gaining them.
    sign = 1 if change > 0 else -1
    for count, literal in enumerate(after, 1):
        new, same = sign * literal, sign * before[count - 1]
        shifted = sign * _at_least(before, count - change)
        cnf.add(-same, new)
        cnf.add(-fires, -shifted, new)
        cnf.add(-new, shifted)
        cnf.add(-new, fires, same)
    return after


class Templates:
    """The templates of one model: for the gap before each activity, and for its event.

    With `repeated`, the schedule is one of many rounds; otherwise it is the whole gap.
    """

    def __init__(
        self, facts: Facts, capacities: Sequence[int], schedule: list[int], *, repeated: bool
    ) -> None:
        self.facts, self.repeated = facts, repeated
        self.capacities = [max(1, capacity) for capacity in capacities]
        self._schedule = schedule
        self._gaps: dict[str | None, Template] = {}
        self._events: dict[str, Template] = {}
        self._clauses = 0

    def along(self, trace: Trace, cnf: Cnf) -> list[tuple[Template, Template | None]]:
        """The template of each gap, and of the event after it."""
        if self._clauses > cnf.room / 4:  # forget the gaps of earlier traces
            self._gaps, self._clauses = {}, 0
        pairs = {a: (self._gap(a, cnf), self._event(a, cnf)) for a in dict.fromkeys(trace)}
        cnf.reserved += 2 * sum(len(gap) for gap, _ in pairs.values())  # a template is bulkier
        return [*map(pairs.__getitem__, trace), (self._gap(None, cnf), None)]

    def _gap(self, activity: str | None, cnf: Cnf) -> Template:
        """The model moves before an event, or before the end of the trace."""
        if activity not in self._gaps:
            steps = self._schedule
            if activity is not None:
                steps = needed_for(self.facts.system, steps, activity, repeated=self.repeated)
            self._gaps[activity] = Template(self.facts, self.capacities, steps, cnf)
            self._clauses += len(self._gaps[activity])
        return self._gaps[activity]

    def _event(self, activity: str, cnf: Cnf) -> Template:
        if activity not in self._events:
            steps = self.facts.system.labelled.get(activity, [])
            self._events[activity] = Template(self.facts, self.capacities, steps, cnf)
        return self._events[activity]

    def tokens(self, marking: Sequence[int]) -> Tokens:
        return [
            [TRUE] * count + [FALSE] * (capacity - count)
            for count, capacity in zip(marking, self.capacities, strict=True)
        ]


class _Gap:
    def __init__(self, template: Template, tokens: Tokens) -> None:
        self.template = template
        self.rounds: list[range] = []
        self.reached = tokens  # after the rounds so far
        self.end = tokens  # what the next event starts from


class RoundsFormula(Formula):
    """Starts with no round per gap if the templates are repeated; `deepen` adds more."""

    def __init__(
        self, templates: Templates, trace: Trace, cnf: Cnf, proof: str | None = None
    ) -> None:
        super().__init__(cnf, proof)
        self._facts, self._trace, self.bound = templates.facts, trace, 0
        system = self._facts.system
        self._gaps: list[_Gap] = []
        self._events: list[tuple[Template, range]] = []
        cnf.checkpoint(coming=sum(templates.capacities))
        tokens = templates.tokens(system.initial)
        for position, (template, event) in enumerate(templates.along(trace, cnf)):
            gap = _Gap(template, tokens)
            self._gaps.append(gap)
            if templates.repeated:
                cnf.checkpoint(coming=len(self._gaps) * len(tokens) // 8)
                gap.end = tokens.copy()
                for p in gap.template.places:
                    gap.end[p] = cnf.block(len(tokens[p]))
                tokens = gap.end.copy()
            else:
                self._add_round(position)
            if event is not None:
                fires = event.stamp(cnf, tokens)
                self._events.append((event, fires))
                cnf.at_most_one(fires)
                self._price_event(position, event.steps, fires, tokens)
        for held, count in zip(tokens, system.final, strict=True):
            cnf.add(_at_least(held, count))
            cnf.add(-_at_least(held, count + 1))

    def _add_round(self, position: int) -> None:
        gap = self._gaps[position]
        gap.rounds.append(gap.template.stamp(self.cnf, gap.reached))
        self._price_round(position, gap.template.steps, gap.rounds[-1])

    def _price_round(self, position: int, steps: Sequence[int], fires: range) -> None:
        prices = self._facts.prices.model
        for t, literal in zip(steps, fires, strict=True):
            if prices[t]:
                self.priced[literal] = prices[t]

    def _price_event(self, position: int, steps: Sequence[int], fires: range, held: Tokens) -> None:
        activity = self._trace[position]
        prices, least = self._facts.prices, self._facts.least_price(activity)
        self.offset += least
        self.charge(self.cnf.none_of(fires), prices.log(activity) - least)
        for t, literal in zip(steps, fires, strict=True):
            self.charge(literal, prices.sync[t] - least)

    def deepen(self, bound: int) -> None:
        """Grow every gap to `bound` rounds. All clauses so far, learnt ones too, stay valid.

        Only the link from a gap's last round to its end changes, and it hangs on an assumption.
        """
        cnf = self.cnf
        per_round = sum(len(gap.template) for gap in self._gaps)
        cnf.checkpoint(coming=per_round * (bound - self.bound))
        for retired in self.assumptions:
            cnf.add(-retired)
        linked = cnf.new()
        self.assumptions, self.bound = [linked], bound
        for position, gap in enumerate(self._gaps):
            while len(gap.rounds) < bound and gap.template.steps:
                self._add_round(position)
            for p in gap.template.places:
                for reached, end in zip(gap.reached[p], gap.end[p], strict=True):
                    cnf.add(-linked, -reached, end)
                    cnf.add(-linked, reached, -end)

    def _moves(self, true: set[int]) -> Alignment:
        system, moves = self._facts.system, []
        for position, gap in enumerate(self._gaps):
            for fires in gap.rounds:
                steps = gap.template.steps
                moves += [system.model_move[steps[v - fires.start]] for v in fires if v in true]
            if position < len(self._trace):
                template, fires = self._events[position]
                fired = [template.steps[v - fires.start] for v in fires if v in true]
                moves.append(
                    system.sync_move[fired[0]] if fired else Move(self._trace[position], None)
                )
        return tuple(moves)
