import pytest

from reductions.cli import build_app
from reductions.families import generate
from satalign.cli import shell
from satalign.formats import read_instance


def status(folder, family="cheapest-tour", size="3", answer="no", seed="0", *more):
    options = ["--size", size, "--answer", answer, "--seed", seed, "--out", str(folder), *more]
    with pytest.raises(SystemExit) as end:
        shell.run(build_app(), ["generate", family, *options])
    return end.value.code


def test_the_folder_holds_the_instance_and_is_replaced_only_on_request(tmp_path):
    assert status(tmp_path) == status(tmp_path) == 0
    assert status(tmp_path, seed="1") == 2
    assert read_instance(tmp_path) == generate("cheapest-tour", 3, False, 0)
    assert status(tmp_path, "pigeonhole", "1", "yes", "-1", "--overwrite") == 0
    assert read_instance(tmp_path) == generate("pigeonhole", 1, True, -1)


@pytest.mark.parametrize(
    "wrong", [{"family": "tour"}, {"size": "0"}, {"size": "9" * 30}, {"answer": "maybe"}]
)
def test_a_bad_request_gets_one_line_and_writes_nothing(tmp_path, capsys, wrong):
    assert status(tmp_path / "out", **wrong) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert list(tmp_path.iterdir()) == []
