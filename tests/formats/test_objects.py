"""Python objects. Stand-ins with pm4py's attributes serve where it is not installed."""

import json
import subprocess
import sys
from importlib.util import find_spec

import pytest

from satalign.errors import InputError
from satalign.formats import as_log, as_system, parse_tree
from satalign.model import AcceptingSystem, Log, Net, Transition, powl, tree_to_system


class Thing:
    def __init__(self, **attributes):
        vars(self).update(attributes)


def foreign_net(**arc):
    start, end, step = Thing(name="p10"), Thing(name="p9"), Thing(name="p9", label="a")
    arcs = {
        Thing(**{"source": start, "target": step, "weight": 2} | arc),
        Thing(source=step, target=end, weight=1),
    }
    return Thing(places={start, end}, transitions={step}, arcs=arcs), {start: 2}, {end: 1}


def node(operator=None, *children, label=None, **more):
    return Thing(
        operator=operator and Thing(value=operator), children=children, label=label, **more
    )


def test_a_foreign_net_gets_distinct_ids_in_a_fixed_order(notes):
    net = Net([Transition("p9", "a", {"p10": 2}, "p9'")], ["p9'", "p10"])
    assert as_system(foreign_net()) == AcceptingSystem(net, {"p10": 2}, "p9'")
    assert as_system((*foreign_net()[:2], {})).final == {"p9'": 1}
    assert "only sink" in notes()


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (foreign_net(properties={"arctype": "inhibitor"}), "not 'inhibitor'"),
        (foreign_net(weight=0.5), "positive whole number"),
        ((foreign_net()[0], *foreign_net()[1:]), "not a place of this net"),
        (foreign_net()[0], "needs its markings"),
        (node("??", node()), "not supported"),
        (node("X"), "needs children"),
        (42, "not a model"),
    ],
)
def test_refused_models(model, words):
    with pytest.raises(InputError, match=words):
        as_system(model)


def test_foreign_trees_and_partial_orders():
    a, b = node(label="a"), node(label="b\n[1,-]", activity="b", skippable=True, selfloop=True)
    tree = parse_tree("*('a', X(*(tau, 'b'), tau))")
    assert as_system(node("*", a, b, node())) == tree_to_system(tree)
    order = node(
        "PO", a, node(label="c"), order=Thing(is_edge=lambda x, y: (x is not a) & (y is a))
    )
    expected = powl.choice(powl.partial_order("a", "c", order=[(1, 0)]), "a")
    assert as_system(node("X", order, a)) == as_system(expected)
    for _ in range(2000):
        a = node("->", a)
    assert as_system(a).net.labels == {"a"}


def test_lists_mappings_and_events():
    class Case(list):
        attributes = {"concept:name": 7}  # noqa: RUF012

    events = [{"concept:name": "a", "lifecycle:transition": s} for s in ("start", "complete")]
    assert as_log(iter([["a", "b"], "ab"])) == Log.from_traces(["ab", "ab"])
    assert as_log([Case(events)], lifecycle="complete") == Log.from_cases([("7", "a")])
    assert as_log({7: ["a"]}) == Log.from_cases([("7", "a")])
    for wrong in (3, [3], [[3]], [{"a", "b"}], [[{"name": "a"}]]):
        with pytest.raises(InputError):
            as_log(wrong)


def test_data_frames(notes):
    pandas = pytest.importorskip("pandas")
    times = pandas.to_datetime(["2024-01-02", "2024-01-03", "2024-01-01"], utc=True)
    frame = pandas.DataFrame(
        {"case:concept:name": [1, 2, 1], "concept:name": ["a", "NA", "c"], "time:timestamp": times},
        index=[5, 5, 0],
    )
    assert as_log(frame) == Log.from_cases([("1", "ca"), ("2", ["NA"])])
    frame.columns = ["order", "step", "at"]
    named = {"case_column": "order", "activity_column": "step"}
    assert as_log(frame, **named, time_column="none").variants[0] == ("a", "c")
    with pytest.raises(InputError, match="row 1: 'step' is empty"):
        as_log(frame.assign(step=["a", None, "c"]), **named)


WITH_PEERS = r"""
import json, sys, pm4py, r4pm
from pm4py.objects.powl.parser import parse_powl_model_string
from satalign import formats
from satalign.model import *
from satalign.model import powl

folder = sys.argv[1]
labels = ['<a & "b">', "two\nlines", " edge ", "審査"]
tree = sequence(labels[0], loop(labels[1]), parallel(labels[2], choice(labels[3], TAU)))
net = Net([Transition(f"t{i}", a, {"p": 2}, "q") for i, a in enumerate([*labels, None])])
system, log = AcceptingSystem(net, {"p": 4}, {"q": 2}), Log.from_traces([labels[:2], labels[2:]])
order = powl.partial_order("a", "b", choice("c", "d"), order=[(0, 2)])
formats.write_pnml(system, f"{folder}/m.pnml")
formats.write_ptml(tree, f"{folder}/m.ptml")
formats.write_xes(log, f"{folder}/l.xes")
formats.write_powl(order, f"{folder}/m.powl")

assert formats.as_system(pm4py.read_pnml(f"{folder}/m.pnml")) == system
assert formats.as_system(pm4py.read_ptml(f"{folder}/m.ptml")).net.labels == set(labels)
theirs = parse_powl_model_string(open(f"{folder}/m.powl").read())
assert formats.as_system(theirs) == formats.as_system(order)
for legacy in (True, False):
    theirs = pm4py.read_xes(f"{folder}/l.xes", "iterparse", return_legacy_log_object=legacy)
    assert formats.as_log(theirs) == log

from r4pm.bindings.conformance.case_centric.alignments import align_variants
events = r4pm.import_item("EventLog", f"{folder}/l.xes")
events = r4pm.convert_item(events, "EventLogActivityProjection")
print(json.dumps(align_variants(r4pm.petri_net.import_pnml(f"{folder}/m.pnml"), events)))
"""


@pytest.mark.skipif(not (find_spec("pm4py") and find_spec("r4pm")), reason="needs the peers extra")
def test_peers_read_what_we_write_and_we_take_their_objects(tmp_path):
    run = subprocess.run(
        [sys.executable, "-c", WITH_PEERS, tmp_path], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    variants = json.loads(run.stdout.splitlines()[-1])
    assert [variant["result"]["Ok"]["cost"] for variant in variants] == [0, 0]
