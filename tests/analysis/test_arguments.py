"""Each argument on its own against brute force, so that no earlier one can cover for it."""

import os
from collections import Counter
from random import Random

import pytest

from satalign.analysis.classes import linear
from satalign.analysis.classes.core import Core
from satalign.analysis.classes.exploration import Exploration
from satalign.analysis.classes.freechoice import FreeChoice, IllFormed
from satalign.analysis.classes.invariants import Invariants
from satalign.analysis.classes.simple import BlockStructure, ConflictFree, StateMachine
from satalign.analysis.classes.subject import Subject
from satalign.analysis.classes.walks import Walks
from tests.analysis import nets
from tests.analysis.definitions import behaviour, replay

SCALE = 10 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1
NAMES = [
    "bounded",
    "safe",
    "quasi_live",
    "live",
    "cyclic",
    "persistent",
    "easy_sound",
    "option_to_complete",
    "sound",
]


def both(names):
    return " ".join(f"+{name} -{name}" for name in names.split())


# The argument, its systems, how many, and the answers that it has to give at least once.
ARGUMENTS = {
    "exploration": (lambda s, _: Exploration(s, 200), nets.KINDS, 160, both(" ".join(NAMES))),
    "partial exploration": (
        lambda s, _: Exploration(s, 4),
        nets.KINDS,
        160,
        "-bounded -safe -live -cyclic -persistent -option_to_complete -sound",
    ),
    "blocks": (lambda s, _: BlockStructure(s), nets.KINDS, 120, "+safe +sound"),
    "core": (
        lambda s, _: Core(s, 200),
        [nets.tree, nets.damaged, nets.s_system],
        120,
        "+safe +sound",
    ),
    "conflict-free": (
        lambda s, _: ConflictFree(s),
        [nets.t_system, nets.t_system, nets.s_system, nets.weighted],
        200,
        "+persistent +live +quasi_live",
    ),
    "state machine": (
        lambda s, _: StateMachine(s),
        [nets.s_system, nets.s_system, nets.weighted],
        300,
        "+bound +bounded +safe +quasi_live +live +cyclic +option_to_complete +sound",
    ),
    "rank theorem": (
        lambda s, _: FreeChoice(s),
        [nets.free_choice, nets.sound, nets.circuit, nets.damaged, nets.t_system],
        150,
        "+bounded +safe +live +cyclic +sound",
    ),
    "ill-formed": (
        lambda s, truth: IllFormed(FreeChoice(s), lambda: truth is not None),
        [nets.free_choice, nets.damaged],
        160,
        "-live -sound",
    ),
    "walks": (
        lambda s, _: Walks(s),
        nets.KINDS,
        64,
        both("quasi_live easy_sound") + " -bounded -safe -live -cyclic -persistent -sound",
    ),
    "invariants": (
        lambda s, _: Invariants(s, Walks(s)),
        nets.KINDS,
        48,
        both("bounded safe easy_sound") + " +bound -quasi_live -cyclic -option_to_complete",
    ),
}


@pytest.mark.parametrize("argument", ARGUMENTS)
def test_an_argument_never_errs(argument):
    make, kinds, cases, expected = ARGUMENTS[argument]
    answers = Counter()
    for seed in range(cases * SCALE):
        system = kinds[seed % len(kinds)](Random(seed))
        truth = behaviour(system)
        stage = make(Subject(system), truth)
        verdicts = {name: getattr(stage, name, lambda: None)() for name in NAMES}
        for name, verdict in verdicts.items():
            if verdict is None:
                continue
            answers["-+"[verdict.holds] + name] += 1
            assert truth is None or verdict.holds == truth[name], (seed, name, verdict)
            if not verdict.holds:
                replay(system, name, verdict.witness)
            elif name == "easy_sound":
                assert system.net.run(system.initial, verdict.witness.sequence) == system.final
            elif truth is None and name in ("bounded", "safe", "sound"):
                assert Exploration(Subject(system), 2000)._pump() is None, (seed, name)
        if truth and (bound := getattr(stage, "bound", lambda: None)()) is not None:
            answers["+bound"] += 1
            assert bound == truth["bound"], seed
    assert set(expected.split()) <= answers.keys()


def test_the_rank_theorem_tells_sound_from_unsound():
    answers = Counter()
    for seed in range(150 * SCALE):
        system = nets.damaged(Random(seed))
        verdict = FreeChoice(Subject(system)).short_circuited
        truth = behaviour(system)
        if verdict is not None and truth is not None:
            assert verdict.holds == truth["sound"], seed
            answers[verdict.holds] += 1
    assert min(answers[True], answers[False]) >= 5


def test_the_rank_is_exact_where_floating_point_is_not():
    big = 10**30
    assert linear.rank([{0: big, 1: big + 1}, {0: big + 1, 1: big + 2}]) == 2
    assert linear.rank([{0: big, 1: big + 1}, {0: 3 * big, 1: 3 * big + 3}, {}]) == 1
