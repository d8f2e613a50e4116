from itertools import islice, product
from pathlib import Path
from random import Random

import pytest

from reductions.problem import Search
from reductions.turing import Machine, Qbf, Verdict, binary_counter, palindromes, qbf_evaluator
from reductions.turing.acceptance import ACCEPTANCE
from satalign.errors import CheckError, InputError

SOURCE = {
    "start": "q0",
    "accept": "yes",
    "reject": "no",
    "blank": "_",
    "rules": [["q0", "1", "q1", "0", "R"], ["q1", "0", "yes", "0", "S"]],
    "input": "101",
    "space": 5,
}


def accepts(machine):
    return machine.verdict() is Verdict.ACCEPTS


@pytest.mark.parametrize(
    ("rules", "verdict"),
    [
        ([("q0", "_", "yes", "_", "R")], Verdict.ACCEPTS),
        ([("q0", "_", "no", "_", "S"), ("no", "_", "yes", "_", "S")], Verdict.REJECTS),
        ([], Verdict.LACKS_RULE),
        ([("q0", "_", "yes", "_", "L")], Verdict.LEAVES_SPACE),
        ([("q0", "_", "q0", "_", "R")], Verdict.LEAVES_SPACE),
        ([("q0", "_", "q0", "_", "S")], Verdict.LOOPS),
        ([("q0", "_", "q1", "_", "R"), ("q1", "_", "q0", "_", "L")], Verdict.LOOPS),
    ],
)
def test_each_way_to_end(rules, verdict):
    assert Machine(rules, "", 1).verdict() is verdict


def test_the_verdict_agrees_with_a_run_as_long_as_there_are_configurations():
    rng, seen = Random(1), set()
    for _ in range(400):
        machine = ACCEPTANCE.random(rng)
        run = list(islice(machine.configurations(), 1000))
        assert (machine.verdict() is Verdict.LOOPS) == (len(set(run)) < len(run))
        assert accepts(machine) == (run[-1].state == "yes")
        seen.add(machine.verdict())
    assert seen == set(Verdict)


def test_palindromes():
    for word in ("".join(w) for n in range(7) for w in product("ab", repeat=n)):
        assert accepts(palindromes(word)) == (word == word[::-1])


def test_the_counter_visits_every_number():
    for start in range(16):
        machine = binary_counter(4, start)
        assert accepts(machine) == (start % 2 == 0)
        tapes = [c.tape for c in machine.configurations() if c[:2] == ("back", 0)]
        assert [int("".join(tape[4:0:-1]), 2) for tape in tapes] == list(range(start, 16))


def by_truth_table(formula, chosen=()):
    if len(chosen) == len(formula.prefix):
        return all(set(clause) & set(chosen) for clause in formula.clauses)
    values = [by_truth_table(formula, (*chosen, sign * (len(chosen) + 1))) for sign in (1, -1)]
    return all(values) if formula.prefix[len(chosen)] == "A" else any(values)


def test_the_qbf_machine_and_the_qbf_decider_agree_with_the_truth_table():
    rng, true = Random(2), 0
    for _ in range(300):
        count = rng.randint(0, 5)
        literals = [sign * v for v in range(1, count + 1) for sign in (1, -1)]
        widths = [rng.randint(1, 3) if count else 0 for _ in range(rng.randint(0, 4))]
        clauses = tuple(tuple(rng.choices(literals, k=width)) for width in widths)
        formula = Qbf("".join(rng.choices("AE", k=count)), clauses)
        expected = by_truth_table(formula)
        assert formula.is_true() == expected
        verdict = Verdict.ACCEPTS if expected else Verdict.REJECTS
        assert qbf_evaluator(formula).verdict() is verdict
        true += expected
    assert 100 < true < 250


def test_a_source_file_survives_reading_and_writing():
    assert ACCEPTANCE.to_json(ACCEPTANCE.from_json(SOURCE, Path())) == SOURCE
    machine = qbf_evaluator(Qbf("E", ((1,),)))
    assert ACCEPTANCE.from_json(ACCEPTANCE.to_json(machine), Path()) == machine


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"space": -1}, "0 or more"),
        ({"space": True}, "whole number"),
        ({"space": 1}, "does not fit"),
        ({"reject": "yes"}, "both accept and reject"),
        ({"blank": 0}, '"blank" must be text'),
        ({"input": 101}, '"input" must be text'),
        ({"rules": "q0"}, "must be a list"),
        ({"rules": ["q1q1R"]}, "rule 1 must be five texts"),
        ({"rules": [["q0", 1, "q0", "1", "R"]]}, "rule 1 must be five texts"),
        ({"rules": [["q0", "1", "q0", "1", "up"]]}, "L, R or S"),
        ({"rules": [["q0", "1", "q0", "1", move] for move in "LR"]}, "deterministic"),
    ],
)
def test_bad_sources_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        ACCEPTANCE.from_json(SOURCE | change, Path())


def test_only_the_whole_accepting_run_is_a_witness():
    machine = palindromes("aa")
    run = ACCEPTANCE.solve(machine, Search())
    ACCEPTANCE.check(machine, run)
    for wrong in (run[:-1], run[1:], run + run[-1:]):
        with pytest.raises(CheckError):
            ACCEPTANCE.check(machine, wrong)
    with pytest.raises(CheckError):
        ACCEPTANCE.check(Machine([], "", 0), ())
