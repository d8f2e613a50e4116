"""The paper's complexity tables, and the rows of them that fit a model best."""

from collections.abc import Set
from typing import NamedTuple

P, NP, PSPACE, ACKERMANN = "in P", "NP-complete", "PSPACE-complete", "Ackermann-complete"
# The results with an upper bound, best first. The others only say how hard a class is.
_UPPER_BOUNDS = (P, NP, PSPACE, "EXPSPACE-complete", "in EXPSPACE", ACKERMANN)
_SAT = "the closing table prints 'in P', but satisfiability reduces to it"


class Row(NamedTuple):
    """The worst case over a class of models; a `note` tells where it departs from the print."""

    model_class: str
    complexity: str
    note: str | None = None


class _Entry(NamedTuple):
    model_class: str
    needs: str
    reach: str | None
    align: str | None
    note: str | None = None


_TABLE = (
    _Entry("Petri net systems", "", ACKERMANN, "Ackermann-hard"),
    _Entry("free-choice systems", "free_choice", ACKERMANN, None),
    _Entry("cyclic systems", "cyclic", "EXPSPACE-complete", None),
    _Entry("bounded systems", "bounded", PSPACE, "PSPACE-hard"),
    _Entry("safe systems", "safe", PSPACE, PSPACE),
    _Entry("safe free-choice systems", "safe free_choice", PSPACE, None),
    _Entry("cyclic, live, safe systems", "cyclic live safe", PSPACE, PSPACE),
    _Entry("live, bounded free-choice systems", "live bounded free_choice", NP, NP),
    _Entry("live, safe free-choice systems", "live safe free_choice", NP, None),
    _Entry("cyclic, live, bounded free-choice systems", "cyclic live bounded free_choice", P, NP),
    _Entry("cyclic, live, safe free-choice systems", "cyclic live safe free_choice", P, None),
    _Entry("acyclic systems", "acyclic", NP, NP),
    _Entry("bounded acyclic systems", "bounded acyclic", NP, NP, _SAT),
    _Entry("safe acyclic systems", "safe acyclic", NP, NP, _SAT),
    _Entry("safe acyclic free-choice systems", "safe acyclic free_choice", NP, None),
    _Entry("conflict-free systems", "conflict_free", NP, None),
    _Entry("bounded conflict-free systems", "bounded conflict_free", P, None),
    _Entry("safe conflict-free systems", "safe conflict_free", P, "NP-hard"),
    _Entry("safe persistent systems", "safe persistent", None, "NP-hard"),
    _Entry("workflow nets", "workflow", ACKERMANN, None),
    _Entry(
        "quasi-live free-choice workflow nets", "workflow quasi_live free_choice", ACKERMANN, None
    ),
    _Entry("workflow nets with the option to complete", "workflow completes", "in EXPSPACE", None),
    _Entry("safe workflow nets", "workflow safe", PSPACE, None),
    _Entry(
        "quasi-live, safe free-choice workflow nets",
        "workflow quasi_live safe free_choice",
        PSPACE,
        None,
    ),
    _Entry("sound workflow nets", "workflow sound", PSPACE, "PSPACE-hard"),
    _Entry("safe, sound workflow nets", "workflow safe sound", PSPACE, PSPACE),
    _Entry("sound free-choice workflow nets", "workflow safe sound free_choice", P, NP),
    _Entry("sound acyclic workflow nets", "workflow sound acyclic", NP, NP, _SAT),
    _Entry("POWL models", "powl", P, NP),
    _Entry("process trees", "tree", P, NP),
    _Entry("process trees without the parallel operator", "sequential_tree", P, P),
    _Entry("process trees with unique labels", "unique_branches unique_labels", P, P),
    _Entry("process trees whose parallel subtrees have unique labels", "unique_branches", None, P),
    _Entry("T-systems", "t_system", P, "NP-hard"),
    _Entry("live, bounded T-systems", "t_system live bounded", P, NP),
    _Entry("sound T-systems", "t_system sound", P, NP),
    _Entry("live, safe T-systems", "t_system live safe", P, NP),
    _Entry("safe, sound T-systems", "t_system safe sound", P, NP),
    _Entry("S-systems", "s_system", P, "NP-hard"),
    _Entry("live, bounded S-systems", "s_system live bounded", P, NP),
    _Entry("sound S-systems", "s_system sound", P, NP),
    _Entry("S-systems with a single token", "s_system safe one_token", None, P),
    # Only in a connected net do these have a single token.
    _Entry("live, safe S-systems", "s_system connected live safe one_token", P, P),
    _Entry("safe, sound S-systems", "s_system connected safe sound one_token", P, P),
)

# What a row's class implies, so that a row can be seen to lie within another.
_IMPLIED = {
    "safe": "bounded",
    "sound": "bounded quasi_live completes",
    "live": "quasi_live",
    "conflict_free": "persistent",
    "t_system": "conflict_free free_choice",
    "s_system": "free_choice",
    "powl": "workflow safe sound free_choice",
    "tree": "powl",
    "unique_branches": "tree",
    "sequential_tree": "unique_branches",
}


def _closure(needs: str) -> set[str]:
    return {name for need in needs.split() for name in (need, *_closure(_IMPLIED.get(need, "")))}


def tightest_rows(known: Set[str]) -> dict[str, tuple[Row, ...]]:
    """For Reach and for Align, the narrowest classes among those with the best upper bound.

    >>> tightest_rows({"safe", "bounded", "acyclic"})["align"]
    (Row(model_class='safe acyclic systems', complexity='NP-complete', note=None),)
    """
    fitting = [entry for entry in _TABLE if known >= set(entry.needs.split())]
    return {
        "reach": _best({Row(e.model_class, e.reach, e.note): e for e in fitting if e.reach}),
        "align": _best({Row(e.model_class, e.align): e for e in fitting if e.align}),
    }


def _best(rows: dict[Row, _Entry]) -> tuple[Row, ...]:
    least = next((b for b in _UPPER_BOUNDS if any(row.complexity == b for row in rows)), None)
    needs = {row: _closure(e.needs) for row, e in rows.items() if least in (None, row.complexity)}
    return tuple(row for row in needs if not any(needs[row] < other for other in needs.values()))
