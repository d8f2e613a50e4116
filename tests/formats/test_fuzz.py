"""Damaged files end in a value or in `InputError`, and in nothing else.

HYPOTHESIS_PROFILE=thorough tries thirty times as many.
"""

import gzip
import re
from pathlib import Path
from random import Random

import pytest
from hypothesis import settings

from satalign import formats
from satalign.errors import InputError

STORED = Path(__file__).parent / "fixtures" / "format-1"
PNML = """<?xml version="1.0" encoding="ISO-8859-1"?><pnml><net id="n"><page id="g">
<place id="p" initialMarking="Default,1"><capacity><value>0</value></capacity></place>
<place id="q"><finalMarking><text>1</text></finalMarking></place>
<referencePlace id="r" ref="p"/><transition id="t" name="tau 1" guard="x"><toolspecific>
<property key="invisible">false</property></toolspecific></transition>
<inputArc source="r" target="t" inscription="[0,5]" weight="2"/>
<arc source="t" target="q"><type value="normal"/></arc></page></net></pnml>"""
PTML = """<ptml><processTree root="r"><xorLoop id="r"/><and id="s"/><manualTask id="a" name="A"/>
<automaticTask id="b"/><manualTask id="c" name="C"/><parentsNode sourceId="r" targetId="s"/>
<parentsNode sourceId="s" targetId="a"/><parentsNode sourceId="r" targetId="b"/>
<parentsNode sourceId="r" targetId="c"/></processTree></ptml>"""
XES = """<log><global scope="event"><string key="a b" value="x"/></global>
<classifier name="c" keys="concept:name 'a b'"/><trace><string key="concept:name" value="1"/>
<event><string key="concept:name" value="a"/><string key="lifecycle:transition" value="start"/>
<list key="a b"><values/></list></event></trace><trace/></log>"""
TABLES = [
    'Title\ncase;activity;timestamp;_SORTING\n1;"a;b";2024-01-02T10:00:00.5+01:00;2\n'
    "1;b;2024-01-02T09:00Z;1\n",
    "patient,activity,start,complete,status\n1,a,1/2/24 9:05 pm,NA,start\n"
    "1,b,13 Feb 2024,3.2.2024 10.30,complete\n",
    "case\tactivity\tdate\ttime\n1\ta\t20240102\t10:00\n1\tb\t20240101\t9:00\n",
    'case,activity,time\n1,a,"1,5"\n1,b,2e3\n',
]
PIECES = [
    *"<>/\"'&;,:=(){}[]\\#%+-.\t\r\n 0\0é²٣\ufeff\u2028",
    *("", "-1", "9" * 5000, "1e99", "null", "NA", "tau", "-->", "]]>", "&#0;", "<a>", "\\ud800"),
    *("0001-01-01", "9999-12-31 24:00-23:59", "utf-16", "idna", "rot13", "unicode_escape", "utf-7"),
]


def read_log(path, rng):
    choices = {
        "classifier": ["c", "concept:name+lifecycle:transition", "lifecycle:transition", "2", "+"],
        "lifecycle": ["complete", "start", ""],
        "case_column": ["1", "activity", ""],
        "time_column": ["none", "3", "1+2", "+"],
        "time_format": ["day-first", "decimal-comma", "%d/%m/%y %H:%M", "%d%d", "%", "x"],
        "separator": ["tab", " ", "", "\\", "a"],
        "encoding": ["cp1252", "utf-16", "punycode", "hex", "", "\0"],
    }
    options = {name: rng.choice(values) for name, values in choices.items() if rng.random() < 0.08}
    return formats.read_log(path, **options)


def read_instance(path, rng):
    for name in ("model.pnml", "log.xes"):
        if not path.with_name(name).exists():
            path.with_name(name).symlink_to(STORED / name)
    return formats.read_instance(path.parent)


def by_path(reader):
    return lambda path, rng: reader(path)


def typed(reader):
    return lambda path, rng: reader(path.read_bytes().decode(errors="surrogateescape"))


TARGETS = {
    "pnml": (by_path(formats.read_model), [PNML, (STORED / "model.pnml").read_text("utf-8")]),
    "ptml": (by_path(formats.read_model), [PTML]),
    "tree": (by_path(formats.read_model), ["->('a\\'', X(tau, \"b\"), *('c', O('d'), <>(τ)))"]),
    "powl": (
        by_path(formats.read_model),
        ["X(PO=(nodes={a, 'b', *(c, tau)}, order={a-->*(c, tau), #2-->#1}), d (e))"],
    ),
    "xes": (read_log, [XES]),
    "csv": (read_log, TABLES),
    "costs": (by_path(formats.read_costs), ['{"log": {"a": 0.5}, "sync": {"t": "3/2"}}']),
    "instance": (read_instance, [(STORED / "instance.json").read_text("utf-8")]),
    "dimacs": (by_path(formats.read_dimacs), ["c x\np cnf 3 2\n1 -2 0\n3 0\n%\n0\n"]),
    "trace": (typed(formats.parse_trace), ['a, "b,""c""",d']),
    "marking": (typed(lambda text: formats.read_model("'a'", final=text)), ['sink:2,"source"=1']),
}


def damage(text, rng):
    """Change whole tokens mostly, as damage to bytes seldom gets past the first check."""
    pattern = rng.choice([r"\w+|\W", r"\w+|\W", r"<[^<>]*>|\w+|\W", r".*\n|.+", r"[\s\S]"])
    tokens = re.findall(pattern, text)
    for _ in range(rng.choice([0, 1, 1, 1, 2, 4])):
        words = [i for i, token in enumerate(tokens) if len(token) > 1 or token.isalnum()]
        at = rng.choice(words) if words and rng.random() < 0.6 else rng.randrange(len(tokens))
        new = rng.choice([rng.choice(PIECES), rng.choice(tokens), ""])
        tokens[at] = rng.choice([new, new, new + tokens[at]])
    data = "".join(tokens).encode(rng.choice(["utf-8"] * 19 + ["utf-16"]))
    if rng.random() < 0.05:
        data = gzip.compress(data, mtime=0)
    if rng.random() < 0.1:
        at = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice([b"", rng.randbytes(1) + data[at + 1 :]])
    return data


@pytest.mark.parametrize("target", TARGETS)
def test_only_input_errors(target, tmp_path, notes):
    read, samples = TARGETS[target]
    path, outcomes = tmp_path / "instance.json", set()
    for seed in range(3 * settings().max_examples):
        rng = Random(seed)
        path.write_bytes(damage(rng.choice(samples), rng))
        try:
            read(path, rng)
            outcomes.add("read")
        except InputError as error:
            outcomes.add("refused" if len(str(error).splitlines()) == 1 else str(error))
        notes()
    assert outcomes == {"read", "refused"}
