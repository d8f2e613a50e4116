"""Each format survives writing and reading back, whatever its labels hold."""

import csv
import json
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satalign import formats
from satalign.errors import InputError
from satalign.formats.costs import costs_to_json
from satalign.model import (
    AcceptingSystem,
    Align,
    Instance,
    Log,
    Net,
    Operator,
    Transition,
    Tree,
    loop,
    trace_system,
)
from satalign.model.powl import Powl, powl_to_system
from tests.strategies import PRICES, RANDOM, costs_for, random_net, random_tree

NASTY = [
    *("a", "tau", "it's", '"q"', "<b>&amp;]]>", "=1+1", "[bold]", "x, y", "\\", "a\\'", "#1"),
    *("two\nlines", "cr\rlf\r\n.", " edge\t", " ", "\x85\u2028", "審査", "מבוטל", "👩‍🔬"),
    *("$invisible$", "a-->b", "PO=(nodes={", "arc1", "net", "page"),
]
TEXT = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), min_size=1, max_size=6)
WORDS = st.lists(TEXT, max_size=3).map(lambda more: list(dict.fromkeys(NASTY + more)))
few = settings(max_examples=settings().max_examples // 2)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("trips") / "file"


@st.composite
def systems(draw):
    rng, words = draw(RANDOM), draw(WORDS)
    net, _ = random_net(rng)
    nodes = [*net.places, *(t.id for t in net.transitions)]
    ids = dict(zip(nodes, rng.sample(words, len(nodes)), strict=True))
    places = rng.sample([ids[p] for p in net.places], len(net.places))
    transitions = [
        Transition(
            ids[t.id],
            t.label and rng.choice(words),
            *({ids[p]: n for p, n in side.items()} for side in (t.preset, t.postset)),
        )
        for t in net.transitions
    ]
    initial, final = (rng.choices(places, k=rng.randrange(4)) for _ in "if")
    return AcceptingSystem(Net(transitions, places), initial, final)


def tree_of(rng, words):
    def node(operator):
        return lambda *children: Tree(operator, children)

    operators = [loop, *(node(o) for o in Operator if o is not Operator.LOOP)]
    return random_tree(rng, rng.randint(1, 9), lambda: rng.choice([*words, ""]), operators)


def powl_of(rng, words, depth=3):
    if not depth or rng.random() < 0.3:
        return tree_of(rng, words) if rng.random() < 0.3 else Tree(label=rng.choice(words[:11]))
    operator = rng.choice(["order", "order", "choice", "loop"])
    size = 2 if operator == "loop" else rng.randint(1, 4)
    ranks = rng.sample(range(size), size) if operator == "order" else []
    order = [(i, j) for n, i in enumerate(ranks) for j in ranks[n + 1 :] if rng.random() < 0.5]
    return Powl(operator, [powl_of(rng, words, depth - 1) for _ in range(size)], order)


@few
@given(systems())
def test_pnml(path, system):
    formats.write_pnml(system, path)
    assert formats.read_model(path) == system


@few
@given(RANDOM, WORDS)
def test_ptml_and_tree_strings(path, rng, words):
    tree = tree_of(rng, words)
    formats.write_ptml(tree, path)
    once = formats.read_tree(path)
    formats.write_ptml(once, path)
    assert once == tree
    assert formats.read_model(path) == formats.as_system(once)  # so the ids were kept too
    path.write_bytes(str(tree).encode())
    assert formats.parse_tree(str(tree)) == formats.read_tree(path) == tree


@few
@given(RANDOM, WORDS)
def test_powl(path, rng, words):
    model = powl_of(rng, words)
    formats.write_powl(model, path)
    assert formats.read_model(path) == powl_to_system(model)


@few
@given(RANDOM, WORDS, st.sampled_from([".xes", ".xes.gz"]))
def test_xes(path, rng, words, ending):
    words, path = [*words, ""], path.with_suffix(ending)
    log = Log.from_cases(
        (rng.choice(words), rng.choices(words, k=rng.randrange(4)))
        for _ in range(rng.randint(1, 9))
    )
    formats.write_xes(log, path)
    assert formats.read_log(path) == log
    formats.write_xes(unnamed := Log(log.variants, log.counts), path)
    assert formats.read_log(path, keep_names=False) == unnamed


@few
@given(RANDOM, WORDS, st.sampled_from(",;\t|"), st.sampled_from(["utf-8-sig", "utf-16"]))
def test_csv(path, rng, words, separator, encoding):
    words = [word for word in words if word == word.strip()]
    cases = {name: rng.choices(words, k=rng.randint(1, 5)) for name in rng.sample(words, 4)}
    rows = [
        (name, activity, datetime(2024, 1, 1) + timedelta(hours=7 * step))
        for name, trace in cases.items()
        for step, activity in enumerate(trace)
    ]
    rng.shuffle(rows)
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([("Case", "Activity", "Time"), *rows])
    log = formats.read_log(path)
    assert {name: list(log.variants[variant]) for name, variant in log.cases} == cases


@few
@given(systems(), WORDS, PRICES, st.data())
def test_instances_and_costs(path, system, words, threshold, data):
    costs = data.draw(costs_for(system))
    answer = data.draw(st.sampled_from([True, False, None]))
    problem = Align(system, words[::3], threshold, costs)
    instance = Instance(problem, answer, data.draw(st.none() | PRICES), ("safe",), {"x": words})
    formats.write_instance(instance, path.with_name("folder"), overwrite=True)
    assert formats.read_instance(path.with_name("folder")) == instance
    path.write_text(json.dumps(costs_to_json(costs)))
    assert formats.read_costs(path) == costs


@few
@given(st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=4).map(tuple)), RANDOM)
def test_dimacs(path, clauses, rng):
    body = "".join(f"{n}{rng.choice([' ', chr(10)])}" for c in clauses for n in (*c, 0))
    path.write_text(f"p cnf 9 {len(clauses)}\n{body}")
    assert formats.read_dimacs(path) == (9, tuple(clauses))


def test_typed_traces():
    typed = ",".join('"' + word.replace('"', '""') + '"' for word in NASTY)
    assert formats.parse_trace(typed) == tuple(NASTY)


@pytest.mark.parametrize("label", ["\0", "bell\a", "\ud800", "\uffff"])
def test_what_xml_cannot_hold_is_refused_and_leaves_no_file(label, tmp_path):
    for write, value in [
        (formats.write_pnml, trace_system([label])),
        (formats.write_ptml, Tree(label=label)),
        (formats.write_xes, Log.from_traces([[label]])),
    ]:
        with pytest.raises(InputError, match="XML cannot hold the character U"):
            write(value, tmp_path / "file")
    assert not any(tmp_path.iterdir())


def test_pnml_cannot_hold_an_empty_label(tmp_path):
    with pytest.raises(InputError, match="empty label"):
        formats.write_pnml(trace_system([""]), tmp_path / "file")
