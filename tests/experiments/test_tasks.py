import json

import pytest

from satalign.errors import InputError
from satalign.experiments import read_suite
from satalign.formats import write_instance, write_pnml, write_xes
from satalign.model import Log, trace_system
from tests.experiments.fakes import instance


@pytest.fixture
def suite(tmp_path):
    write_instance(instance(answer=False), tmp_path / "ab" / "1")
    write_pnml(trace_system("ab"), tmp_path / "pair" / "model.pnml")
    write_xes(Log.from_traces(["ba", "a", "ba"]), tmp_path / "pair" / "log.xes.gz")
    (tmp_path / "pair" / "expected.json").write_text(json.dumps({"costs": [2, None]}))
    return tmp_path


def test_a_suite_holds_instances_and_pairs(suite):
    (suite / "pair" / "circle").symlink_to(suite)
    folder, pair = read_suite(suite)
    assert (folder.name, folder.family, folder.size, folder.answer) == ("ab/1", "ab", 1, False)
    assert (pair.name, pair.traces, pair.optimal_costs) == ("pair", (("b", "a"), ("a",)), (2, None))
    assert read_suite(suite / "pair")[0] == pair


@pytest.mark.parametrize("expected", [{"costs": [2]}, {"upper_bounds": 3}, {"costs": ["x", 1]}, []])
def test_expected_costs_must_fit_the_log(expected, suite):
    (suite / "pair" / "expected.json").write_text(json.dumps(expected))
    with pytest.raises(InputError, match="pair"):
        read_suite(suite)


def test_an_empty_suite_is_refused(tmp_path):
    with pytest.raises(InputError, match="no folder here holds"):
        read_suite(tmp_path)
