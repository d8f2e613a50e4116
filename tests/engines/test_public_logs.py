"""A quick sample of the public benchmark pairs. scripts/benchmark.py runs them whole."""

import json
import warnings
from functools import cache

import pytest

import satalign as sa

PAIRS = [
    "M1",
    "M5",
    "a42f0n20",
    "bpic2012",
    "helpdesk",
    "palindrome",
    "prAm6",
    "prCm6",
    "prGm6",
    "roadtraffic",
    "sepsis",
    "sepsis-im0",
]


@cache
def load(folder, model="model.pnml"):
    with warnings.catch_warnings(action="ignore", category=sa.InputWarning):
        system, log = sa.read_model(folder / model), sa.read_log(folder / "log.xes.gz")
    return system, log.variants, json.loads((folder / "expected.json").read_text())


@pytest.mark.parametrize("pair", PAIRS)
def test_sat_and_auto_prove_the_known_costs(shared, pair):
    system, variants, expected = load(shared / "logs" / pair)
    sat, auto = sa.Aligner(system, engine="sat"), sa.Aligner(system)
    for i in range(0, len(variants), max(5, len(variants) // 5)):
        first, second = sat.align(variants[i]), auto.align(variants[i])
        assert (first.status, second.status, first.cost) == ("optimal", "optimal", second.cost)
        if "costs" in expected:
            assert expected["costs"][i] in (first.cost, None)
        else:
            assert first.cost <= expected["upper_bounds"][i]


@pytest.mark.parametrize("pair", ["helpdesk", "roadtraffic", "sepsis", "sepsis-im0"])
def test_tree_matches_every_variant(shared, pair):
    system, variants, expected = load(shared / "logs" / pair, "model.ptml")
    assert [r.cost for r in sa.align_log(system, variants, engine="tree")] == expected["costs"]
