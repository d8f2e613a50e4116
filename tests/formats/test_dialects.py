"""Files saved by other tools, against the right readings in their manifest."""

import ast
import csv
import re

import pytest

from satalign.errors import InputError
from satalign.formats import read_log, read_net, read_tree
from satalign.model import TAU, choice, loop, parallel, sequence


def entries(shared, *endings):
    with (shared / "dialects" / "MANIFEST.tsv").open(encoding="utf-8") as file:
        rows = [
            row for row in csv.DictReader(file, delimiter="\t") if row["file"].endswith(endings)
        ]
    assert rows
    for row in rows:
        facts = re.findall(r"(?:^|; )([^=;]+)=([^;]*)", row["right reading"])
        yield shared / "dialects" / row["file"], dict(facts), row["note"]


def test_nets(shared, notes):
    for path, facts, remark in entries(shared, ".pnml", ".xml"):
        if "refuse" in remark:
            with pytest.raises(InputError, match=r"inhibitor|subprocess"):
                read_net(path)
            continue
        net, initial, final = read_net(path)
        said = notes()
        weights = [n for t in net.transitions for n in (*t.preset.values(), *t.postset.values())]
        found = {
            "places": len(net.places),
            "transitions": len(net.transitions),
            "silent": sum(t.silent for t in net.transitions),
            "arcs": net.arc_count,
            "weighted_arcs": sum(n > 1 for n in weights),
            "initial_tokens": 0 if initial is None or "only source" in said else initial.total(),
            "final": "none" if final is None or "only sink" in said else dict(final),
            "sink_places": len(net.sinks),
        }
        assert {k: str(v) for k, v in found.items()} == {k: facts[k] for k in found}, path.name
        assert ("guards" in said) == ("guards" in remark), path.name


def test_trees(shared):
    def build(node):
        if isinstance(node, ast.Call):
            children = list(map(build, node.args))
            if node.func.id == "xorLoop":
                assert children.pop() == TAU
            operators = {"sequence": sequence, "xor": choice, "both": parallel, "xorLoop": loop}
            return operators[node.func.id](*children)
        return node.value if isinstance(node, ast.Constant) else TAU

    for path, facts, _ in entries(shared, ".ptml"):
        expected = ast.parse(facts["tree"].replace("and(", "both("), mode="eval").body
        assert read_tree(path) == build(expected), path.name


def sizes(log):
    events = sum(len(trace) * n for trace, n in zip(log.variants, log.counts, strict=True))
    return {"traces": str(sum(log.counts)), "events": str(events), "variants": str(len(log.counts))}


def test_xes(shared):
    for path, facts, _ in entries(shared, ".xes", ".xes.gz"):
        log = read_log(path)
        found = sizes(log) | {
            "empty_traces": str(sum(not log.variants[variant] for _, variant in log.cases)),
            "distinct_case_names": str(len({name for name, _ in log.cases})),
            "complete-or-unmarked only: events": "{events}, variants={variants}".format(
                **sizes(read_log(path, lifecycle="complete"))
            ),
        }
        assert found == facts, path.name


def test_csv(shared, notes):
    for path, facts, _ in entries(shared, ".csv"):
        encoding = None if facts["encoding"] == "utf-8" else facts["encoding"]
        if encoding:
            with pytest.raises(InputError, match="--encoding"):
                read_log(path)
        log = read_log(path, encoding=encoding)
        said = notes()
        assert sizes(log) == {key: facts[key].split()[0] for key in sizes(log)}, path.name
        assert ("out of order" in said) == (facts["cases_out_of_order"] != "0"), path.name
        assert ("same time" in said) == (facts["tied_events"] != "0"), path.name
        case, activity, time = (
            str(int(name) + 1) if name.isdigit() else name
            for name in facts["columns(case,activity,time)"].split(",")
        )
        named = {"case_column": case, "activity_column": activity, "time_column": time}
        assert read_log(path, encoding=encoding, **named) == log, path.name
        notes()
