from pathlib import Path

import pytest

from satalign.experiments import read_results
from satalign.formats import write_instance
from tests.experiments.fakes import instance
from tests.experiments.reports.test_report import exit_status


@pytest.fixture(autouse=True)
def suites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(instance("ab", 1, answer=True), "one/yes")
    write_instance(instance("ba", 2, answer=False), "two/no")


def names(*stores):
    return sorted(record.instance for record in read_results(*stores))


@pytest.mark.parametrize(
    ("flags", "kept"),
    [
        ("--family ab", ["one/yes", "two/no"]),
        ("--size 2-5", ["two/no"]),
        ("--answer yes", ["one/yes"]),
    ],
)
def test_filters(flags, kept):
    assert exit_status("bench", "one", "two", *flags.split(), "--out", "out.jsonl") == 0
    assert names("out.jsonl") == kept


def test_filters_that_leave_nothing_are_an_error():
    assert exit_status("bench", "one", "--family", "other", "--out", "out.jsonl") == 2


def test_names_do_not_depend_on_the_spelling_of_a_path():
    for suites in (["one", "two"], [Path("one").resolve(), "one/../two/"]):
        assert exit_status("bench", *suites, "--out", "out.jsonl") == 0
    assert len(Path("out.jsonl").read_text().splitlines()) == 2


def test_a_report_of_several_stores():
    for suite in ("one", "two"):
        assert exit_status("bench", suite, "--out", f"{suite}.jsonl") == 0
    assert exit_status("report", "one.jsonl", "two.jsonl", "--out", "page.html") == 0
    assert "on 2 instances" in Path("page.html").read_text()
