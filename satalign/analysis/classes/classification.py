"""The classes of the paper that a model belongs to, each with its argument or its witness."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from typing import Any

from satalign.analysis.classes.core import Core
from satalign.analysis.classes.exploration import Exploration
from satalign.analysis.classes.freechoice import FreeChoice, IllFormed
from satalign.analysis.classes.invariants import Invariants
from satalign.analysis.classes.simple import BlockStructure, ConflictFree, StateMachine
from satalign.analysis.classes.structure import STRUCTURE, ordinary
from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.verdict import Verdict
from satalign.analysis.classes.walks import Walks
from satalign.analysis.complexity import Row, tightest_rows
from satalign.errors import InputError
from satalign.model import AcceptingSystem, Operator

STATE_LIMIT = 100_000
_FEW_MARKINGS = 2_000  # so few markings are explored sooner than a linear program is set up
_ROOM = 2 * 10**9  # places times markings; each takes two bits or more

_BEHAVIOUR = ("bounded", "safe", "quasi_live", "live", "cyclic", "persistent")
_ACCEPTANCE = ("easy_sound", "sound")
PROPERTIES = (*STRUCTURE, *_BEHAVIOUR, *_ACCEPTANCE)

# Each pair is an implication: a yes passes from left to right, and a no from right to left.
_IMPLICATIONS = (
    ("safe", "bounded"),
    ("live", "quasi_live"),
    ("sound", "quasi_live"),
    ("sound", "easy_sound"),
    ("sound", "option_to_complete"),
    ("option_to_complete", "easy_sound"),
    # A pumped marking can either not complete, or does so with the pumped tokens left over.
    ("sound", "bounded"),
)


class Classification:
    """Nothing is worked out until it is asked for, and nothing twice.

    `properties` maps each name to True, False, or None where the state limit was reached or a
    marking is missing. `verdict` has the argument or the witness.
    """

    def __init__(
        self,
        system: AcceptingSystem,
        *,
        missing: str | None = None,
        limit: int = STATE_LIMIT,
        powl: bool = False,
    ) -> None:
        if type(limit) is not int or limit < 0:
            raise InputError(f"the state limit must be a whole number, 0 or more: {limit!r}")
        self.net = system.net
        self.properties: Mapping[str, bool | None] = _Properties(self)
        self._subject, self._missing, self._powl = Subject(system), missing, powl
        self._limit = min(limit, _ROOM // max(1, len(system.net.places)))
        self._verdicts: dict[str, Verdict] = {}
        self._opinions: dict[tuple[int, str], Verdict | None] = {}
        self._arguments = _arguments(self._subject, self._limit, lambda: self._holds("bounded"))

    def verdict(self, name: str) -> Verdict:
        if name not in PROPERTIES:
            raise InputError(f"unknown property {name!r}; there are {', '.join(PROPERTIES)}")
        return self._verdict(name)

    def _holds(self, name: str) -> bool:
        return bool(self._verdict(name).holds)

    def _lacks_marking(self, name: str) -> bool:
        if name in STRUCTURE or self._missing is None:
            return False
        return self._missing == "initial" or name not in (*_BEHAVIOUR, "bound")

    def _verdict(self, name: str) -> Verdict:
        if name not in self._verdicts:
            self._verdicts[name] = self._decide(name)
        return self._verdicts[name]

    def _decide(self, name: str) -> Verdict:
        if name in STRUCTURE:
            return STRUCTURE[name](self._subject)
        if self._lacks_marking(name):
            return Verdict(None, f"the {self._missing} marking is missing")
        grounds = [(a, True) for a, b in _IMPLICATIONS if b == name]
        grounds += [(b, False) for a, b in _IMPLICATIONS if a == name]
        for stage in range(len(self._arguments)):
            if verdict := self._opinion(stage, name):
                return verdict
            for other, carries in grounds:
                verdict = self._opinion(stage, other)
                if verdict and verdict.holds is carries:
                    said = f"{other.replace('_', ' ')}, as " if carries else ""
                    return verdict._replace(reason=said + verdict.reason)
        return Verdict(None, f"no theorem applies, and there are over {self._limit:,} markings")

    def _opinion(self, stage: int, name: str) -> Verdict | None:
        if (stage, name) not in self._opinions:
            self._opinions[stage, name] = self._ask(stage, name)
        return self._opinions[stage, name]

    def _ask(self, stage: int, name: str) -> Any:
        kind, make = self._arguments[stage]
        if not hasattr(kind, name) or self._lacks_marking(name):
            return None
        return getattr(make(), name)()

    @cached_property
    def bound(self) -> int | None:
        """The most tokens that a place can hold; None if unbounded or undecided."""
        if not self._holds("bounded"):
            return None
        if any(self._subject.initial) and self._holds("safe"):
            return 1
        found = (self._ask(stage, "bound") for stage in range(len(self._arguments)))
        return next((bound for bound in found if bound is not None), None)

    @property
    def undecided(self) -> tuple[str, ...]:
        """The properties, and `bound`, that the state limit left open."""
        unknown = [name for name, holds in self.properties.items() if holds is None]
        unknown = [name for name in unknown if not self._lacks_marking(name)]
        return (*unknown, *(["bound"] if self._holds("bounded") and self.bound is None else []))

    @cached_property
    def complexity(self) -> Mapping[str, tuple[Row, ...]]:
        """For `reach` and `align`, the tightest rows of the paper's tables that surely apply."""
        weights = ordinary(self._subject)
        if not weights.holds:
            note = f"the paper's other classes have no arc weights, and {weights.reason}"
            general = tightest_rows(set())
            return {name: (rows[0]._replace(note=note),) for name, rows in general.items()}
        subject = self._subject
        known = {name for name, holds in self.properties.items() if holds}
        further = {
            "workflow": self.has_workflow_markings,
            "one_token": sum(subject.initial) == 1,
            "powl": self._powl and "free_choice" in known,
        }
        known |= {name for name, holds in further.items() if holds}
        if "workflow" in known and self._holds("option_to_complete"):
            known.add("completes")
        return tightest_rows(known if self._missing else known | _tree_classes(subject))

    @property
    def has_workflow_markings(self) -> bool:
        """Whether it is a workflow net from one token on the source to one on the sink."""
        holds, _, witness = self._verdict("workflow_net")
        if not holds or witness is None or self._missing:
            return False
        system, (source, sink) = self._subject.system, witness.nodes
        return system.initial == {source: 1} and system.final == {sink: 1}

    def to_json(self) -> dict[str, Any]:
        """The document that `satalign classify --json` prints."""
        verdicts = {name: self._verdict(name) for name in PROPERTIES}
        return {
            "places": len(self.net.places),
            "transitions": len(self.net.transitions),
            "silent": sum(t.silent for t in self.net.transitions),
            "arcs": self.net.arc_count,
            "properties": dict(self.properties),
            "bound": self.bound,
            "undecided": list(self.undecided),
            "reasons": {name: verdict.reason for name, verdict in verdicts.items()},
            "witnesses": {name: v.witness.to_json() for name, v in verdicts.items() if v.witness},
            "complexity": {
                problem: [row._asdict() for row in rows]
                for problem, rows in self.complexity.items()
            },
        }


class _Properties(Mapping[str, bool | None]):
    def __init__(self, classification: Classification) -> None:
        self._verdict = classification.verdict

    def __getitem__(self, name: str) -> bool | None:
        if name not in PROPERTIES:
            raise KeyError(name)
        return self._verdict(name).holds

    def __contains__(self, name: object) -> bool:
        return name in PROPERTIES

    def __iter__(self) -> Iterator[str]:
        return iter(PROPERTIES)

    def __len__(self) -> int:
        return len(PROPERTIES)

    def __repr__(self) -> str:
        return repr(dict(self))


def _arguments(
    subject: Subject, limit: int, bounded: Callable[[], bool]
) -> list[tuple[type, Callable[[], object]]]:
    """The arguments, cheapest first. Each has a method for each property that it may settle."""
    walks, theory = cache(lambda: Walks(subject)), FreeChoice(subject)
    # A marking of a very large net is itself large, so there the theorems go first.
    glance = min(limit, _FEW_MARKINGS) if len(subject.places) < _FEW_MARKINGS else None
    stages: list[tuple[type, Callable[[], object]] | None] = [
        (BlockStructure, lambda: BlockStructure(subject)),
        None if glance is None else (Exploration, cache(lambda: Exploration(subject, glance))),
        (ConflictFree, lambda: ConflictFree(subject)),
        (StateMachine, cache(lambda: StateMachine(subject))),
        (FreeChoice, lambda: theory),
        (Walks, walks),
        (Core, cache(lambda: Core(subject, limit))),
        (Invariants, cache(lambda: Invariants(subject, walks()))),
        None if glance == limit else (Exploration, cache(lambda: Exploration(subject, limit))),
        (IllFormed, lambda: IllFormed(theory, bounded)),
    ]
    return [stage for stage in stages if stage]


def _tree_classes(subject: Subject) -> set[str]:
    if subject.blocks is None:
        return set()
    outermost, todo = [], [subject.blocks]
    for block in todo:
        if block.operator is Operator.PARALLEL:
            outermost.append(
                [a for t in block.transitions() if (a := subject.labels[t]) is not None]
            )
        else:
            todo += block.children
    found = {
        "tree": True,
        "sequential_tree": not outermost,
        "unique_branches": all(len(set(labels)) == len(labels) for labels in outermost),
    }
    return {name for name, holds in found.items() if holds}
