"""What users type: costs, JSON, DIMACS and traces."""

from fractions import Fraction

import pytest

from satalign.errors import InputError
from satalign.formats import parse_trace, read_costs, read_dimacs
from satalign.model import Costs


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_costs_are_exact(encoding, save):
    text = '{"log": {"é": 0.10000000000000000001},\r\n"model": {"t": "3/2"}, "sync": null}'
    expected = Costs(log={"é": Fraction(10**19 + 1, 10**20)}, model={"t": Fraction(3, 2)})
    assert read_costs(save(text.encode(encoding))) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[]", "costs are an object"),
        ('{"logs": {}}', "not 'logs'"),
        ('{"log": 2}', "maps each activity"),
        ('{"log": {"a": -1}}', "'a' must not be negative"),
        ('{"log": {"a": true}}', "must be a number"),
        ('{"log": {"a": NaN}}', "NaN"),
        ('{"log": {"a": 1e999999999}}', "must be a number"),
        ('{"log": {"a": ' + "9" * 5000 + "}}", "too many digits"),
        ('{"log": {"a": 1, "a": 2}}', "'a' occurs twice"),
        ('{"log": {"\\ud800": 1}}', "half of a character"),
        ('{"log": {"a": 1,\n}}', "remove the comma"),
        ('{"log": {"a": 1,5}}', "decimal point"),
        ('{"log": {"a": 3/2}}', "fraction in quotes"),
        ("{“log”: {}}", "line 1, column 2.*straight double quotes"),
        ("// costs\n{}", "no comments"),
        ('{"log": {', "the file ends"),
    ],
)
def test_refused_costs(text, words, save):
    with pytest.raises(InputError, match=words):
        read_costs(save(text))


@pytest.mark.parametrize(
    "content",
    [
        "p cnf 3 2\n1 -2 0\n3 0\n",
        "c für\r\n\r\np  cnf\t3 2 \r\n 1\r\nc between\r\n-2 0 3 0".encode("cp1252"),
        "p cnf 3 2\r1 -2 0\r3 0\r%\r0\r",
        "p cnf 3 2\n1 -2 0\n3".encode("utf-16"),
    ],
)
def test_dimacs(content, save):
    assert read_dimacs(save(content)) == (3, ((1, -2), (3,)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("c nothing", "header .* is missing"),
        ("1 2 0", "line 1: expected `p cnf"),
        ("p wcnf 2 1 9\n1 0", "expected `p cnf"),
        ("p cnf 2 1\n1 x 0", "line 2: 'x' is not a literal"),
        ("p cnf 2 1\n-3 0", "-3 is past the header's 2 variables"),
        ("p cnf 2 2\n1 2\n-1 0", "promises 2 clauses, but the file has 1"),
        ("p cnf 2 1\n1 0 2 0", "promises only 1"),
        ("p cnf 99999999999 1\n1 0", "past the limit"),
    ],
)
def test_refused_dimacs(text, words, save):
    with pytest.raises(InputError, match=words):
        read_dimacs(save(text))


def test_traces():
    assert parse_trace(' a b , " c,""d""" ,5" disk,""') == ("a b", ' c,"d"', '5" disk', "")
    for text in ("a,,b", "a,", 'a,"b', '"a"b'):
        with pytest.raises(InputError, match=r"item \d"):
            parse_trace(text)
