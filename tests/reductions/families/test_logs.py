"""Generated logs have the costs that they claim, and the commands take their folders."""

import json

import pytest

import satalign as sa
from reductions import FAMILIES, generate_log
from reductions.cli import build_app as reductions_app
from satalign.cli import shell
from satalign.cli.main import build_app as satalign_app
from satalign.experiments import read_suite
from tests.oracle import optimal_cost

SMALL = {"equation-shuffle": (2, 4), "random-shuffle": (1, 3), "unique-label-tree": (2, 9)}


def status(app, *arguments):
    with pytest.raises(SystemExit) as end:
        shell.run(app(), list(map(str, arguments)))
    return end.value.code


def test_these_are_the_families_with_logs():
    assert {name for name, family in FAMILIES.items() if family.plant_log} == set(SMALL)


@pytest.mark.parametrize(("family", "size"), [(f, n) for f, sizes in SMALL.items() for n in sizes])
@pytest.mark.parametrize("seed", range(2))
def test_the_costs_are_those_of_brute_force(family, size, seed):
    log = generate_log(family, size, 15, seed)
    assert len(set(log.traces)) == 15
    assert list(log.costs) == [optimal_cost(log.system, trace) for trace in log.traces]
    assert len(set(log.costs)) >= 3
    assert generate_log(family, size, 5, seed).traces == log.traces[:5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("pigeonhole", 2, 3), "makes no logs"),
        (("random-shuffle", 2, 0), "at least 1"),
        (("unique-label-tree", 2, 1000), "only .* distinct traces"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(sa.InputError, match=message):
        generate_log(*arguments)


def test_align_check_and_bench_take_the_folder(tmp_path, capsys):
    folder, found = tmp_path / "log", tmp_path / "found.json"
    asked = "generate", "random-shuffle", "--size", 3, "--out", folder
    assert status(reductions_app, *asked) == 2
    assert status(reductions_app, *asked, "--traces", 6, "--answer", "yes") == 2
    assert status(reductions_app, *asked, "--traces", 6, "--seed", 1) == 0
    costs = json.loads((folder / "expected.json").read_text())["costs"]
    assert list(read_suite(folder)[0].optimal_costs) == costs
    capsys.readouterr()
    assert status(satalign_app, "align", folder, "--json") == 0
    found.write_text(capsys.readouterr().out)
    assert [variant["cost"] for variant in json.loads(found.read_text())["variants"]] == costs
    assert status(satalign_app, "check", folder, found) == 0
    assert status(satalign_app, "align", folder, "--csv", folder / "expected.json") == 2
    (folder / "expected.json").write_text(json.dumps({"costs": [cost + 1 for cost in costs]}))
    assert status(satalign_app, "check", folder, found) == 1
    assert "what the folder records is wrong" in capsys.readouterr().out
