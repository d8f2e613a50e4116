import json
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

from satalign.errors import InputError, InputWarning
from satalign.experiments import Record, read_results, run
from satalign.experiments.results.store import open_store, read_records
from tests.experiments.fakes import task

# Written by the first release. Never regenerate it: every later release must read it.
FORMAT_1 = Path(__file__).with_name("format1.jsonl")
LEAST = {"instance": "i", "engine": "e", "status": "optimal", "cost": 1, "seconds": 2}


def test_format_1_is_read():
    assert [(r.instance, r.engine, r.status, r.cost) for r in read_results(FORMAT_1)] == [
        ("ba", "search", "optimal", 2),
        ("ba", "fail", "crash", None),
        ("log", "search", "optimal", Fraction(5, 2)),
        ("log", "fail", "crash", None),
    ]


def test_format_1_keeps_every_field():
    for line, record in zip(FORMAT_1.read_text().splitlines(), read_records(FORMAT_1), strict=True):
        assert json.loads(line).items() <= json.loads(record.to_json()).items()


def test_format_1_is_resumed(out):
    out.write_bytes(FORMAT_1.read_bytes())
    run(task(answer=False, optimal_cost=2), "search", out=out, timeout=5)
    assert out.read_bytes() == FORMAT_1.read_bytes()


def test_pandas_reads_a_store():
    frame = pytest.importorskip("pandas").read_json(FORMAT_1, lines=True)
    assert list(frame["status"]) == ["optimal", "crash"] * 2
    assert frame["seconds"].dtype == frame["wall_seconds"].dtype == float


def test_a_tear_at_any_byte_loses_only_its_own_line(out):
    record = Record(**LEAST)
    line = record.to_json().encode() + b"\n"
    for whole in (0, 1):
        for cut in (*range(30), len(line) - 2, len(line) - 1):
            out.write_bytes(line * whole + line[:cut])
            with warnings.catch_warnings(action="ignore"), open_store(out) as store:
                store.append(record)
            assert out.read_bytes() == line * (whole + 1 + (cut == len(line) - 1))


def test_reading_a_torn_store_warns_and_changes_nothing(out):
    content = FORMAT_1.read_bytes() + b'{"inst\xc3\0\0'
    out.write_bytes(content)
    with pytest.warns(InputWarning, match="line 5 is torn"):
        assert len(read_results(out)) == 4
    assert out.read_bytes() == content


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("my notes", "not a line of results"),
        ('{\n"settings": 1}', "not a line of results"),
        ('{"settings": 1}', "needs the field"),
        ("[1]", "JSON object"),
        ('{"format": 2}\n', "reads format 1, not 2"),
        (f'{json.dumps(LEAST)}\n{{"torn\n{json.dumps(LEAST)}\n', "line 2"),
        (json.dumps(LEAST | {"seconds": "2"}), "'seconds' cannot be"),
        (json.dumps(LEAST | {"seconds": float("nan")}), "'seconds' cannot be"),
        (json.dumps(LEAST | {"costs": [[]]}), "'costs' must be a number"),
    ],
)
def test_other_files_are_refused_and_left_alone(content, cause, out):
    out.write_text(content)
    with pytest.raises(InputError, match=cause), open_store(out):
        pass
    assert out.read_text() == content


def test_fields_of_later_releases_are_passed_over(out):
    out.write_text(json.dumps(LEAST | {"energy": 3}))
    assert read_records(out) == [Record(**LEAST)]


def test_a_store_has_one_writer(out):
    with open_store(out), pytest.raises(InputError, match="another experiment"), open_store(out):
        pass
