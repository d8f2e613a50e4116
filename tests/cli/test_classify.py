import json

import pytest

from satalign.cli import shell
from satalign.cli.main import build_app
from satalign.formats import write_instance, write_pnml
from satalign.model import AcceptingSystem, Align, Instance, Net, Transition
from tests.examples import counter, first_example


@pytest.fixture
def classify(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            shell.run(build_app("classify"), ["classify", *map(str, arguments)])
        return end.value.code, *capsys.readouterr()

    return run


def test_the_json_of_an_instance_folder(classify, tmp_path):
    write_instance(Instance(Align(first_example(), "ab", 1)), tmp_path / "case")
    status, out, err = classify(tmp_path / "case", "--json")
    document = json.loads(out)
    assert (status, err) == (0, "")
    assert [document[n] for n in ("places", "transitions", "silent", "arcs", "bound")] == [
        6,
        5,
        1,
        13,
        1,
    ]
    assert (document["properties"]["sound"], document["properties"]["acyclic"]) == (True, False)
    assert document["witnesses"]["persistent"]["nodes"] == ["t4", "t5"]


def test_a_net_without_markings_is_classified_too(classify, tmp_path):
    (tmp_path / "ring.pnml").write_text(
        '<pnml><net id="n"><place id="p"/><transition id="t"/>'
        '<arc id="a" source="p" target="t"/><arc id="b" source="t" target="p"/></net></pnml>'
    )
    status, out, _ = classify(tmp_path / "ring.pnml", "--json")
    properties = json.loads(out)["properties"]
    assert (status, properties["s_system"], properties["sound"]) == (0, True, None)
    assert (
        json.loads(classify(tmp_path / "ring.pnml", "--json", "--initial", "p:3")[1])["bound"] == 3
    )


def test_the_limit_gives_status_3(classify, tmp_path):
    write_pnml(counter(12), tmp_path / "counter.pnml")
    status, out, err = classify(tmp_path / "counter.pnml", "--limit", 10)
    assert (status, "undecided" in out, "sound" in err) == (3, True, True)


def test_the_text_has_witnesses_and_keeps_ids_as_text(classify, tmp_path):
    net = Net([Transition("[b]\u202eup", "a", "p", ["p", "q"])])
    write_pnml(AcceptingSystem(net, "p", "p"), tmp_path / "pump.pnml")
    status, out, _ = classify(tmp_path / "pump.pnml", "--limit", 100)
    assert status == 0
    assert ["repeat", "[b]\\u202eup"] in [line.split() for line in out.splitlines()]


def test_a_missing_file_is_bad_input(classify, tmp_path):
    status, out, err = classify(tmp_path / "none.pnml")
    assert (status, out, err.count("\n")) == (2, "", 1)
