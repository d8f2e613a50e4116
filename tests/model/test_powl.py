from itertools import combinations

import pytest
from hypothesis import given

from satalign.errors import InputError
from satalign.model import TAU, Tree, sequence
from satalign.model.powl import Powl, choice, loop, partial_order, powl_to_system
from tests.oracle import reachability_graph
from tests.strategies import RANDOM

LONGEST = 5


def shuffles(words, order):
    """All interleavings in which word i is over before word j begins, for (i, j) in order."""
    if not any(words):
        return {""}
    return {
        word[0] + rest
        for j, word in enumerate(words)
        if word and not any(words[i] for i, later in order if later == j)
        for rest in shuffles((*words[:j], word[1:], *words[j + 1 :]), order)
    }


def random_model(rng, depth):
    """A model, and its words up to LONGEST, straight from the definition."""
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(
            [(TAU, {""}), (sequence("a", "b"), {"ab"}), *((Tree(label=a), {a}) for a in "abcd")]
        )
    operator = rng.choice(["order", "order", "choice", "loop"])
    size = 2 if operator == "loop" else rng.randint(1, 5 - depth)
    children, languages = zip(*(random_model(rng, depth - 1) for _ in range(size)), strict=True)
    if operator == "choice":
        return choice(*children), set().union(*languages)
    if operator == "loop":
        do, redo = languages
        words = set(do)
        for _ in range(LONGEST):
            words |= {
                w + r + d for w in words for r in redo for d in do if len(w + r + d) <= LONGEST
            }
        return loop(*children), words
    pairs = [p for p in combinations(rng.sample(range(size), size), 2) if rng.random() < 0.5]
    order = set(pairs)
    for _ in children:
        order |= {(i, k) for i, j in order for middle, k in order if j == middle}
    picks = [()]
    for language in languages:
        picks = [(*p, w) for p in picks for w in language if len("".join(p) + w) <= LONGEST]
    words = set().union(*(shuffles(pick, order) for pick in picks))
    return partial_order(*children, order=pairs), words


@given(RANDOM)
def test_the_net_is_safe_and_has_the_language_of_the_model(rng):
    model, words = random_model(rng, 2)
    system = powl_to_system(model)
    graph = reachability_graph(system, limit=600)
    if graph is None:
        return
    todo = [(frozenset(system.initial.items()), "")]
    seen = set(todo)
    for marking, word in todo:
        steps = {(after, word + (t.label or "")) for t, after in graph[marking]}
        fresh = [step for step in steps if step not in seen and len(step[1]) <= LONGEST]
        seen.update(fresh)
        todo += fresh
    assert {word for marking, word in seen if dict(marking) == system.final} == words
    assert all(count == 1 for marking in graph for _, count in marking)


def test_leaves_keep_ids_that_the_construction_would_like():
    leaves = [Tree(label="a", id="done1"), Tree(label="b", id="wait2")]
    net = powl_to_system(partial_order(*leaves, order=[(0, 1)])).net
    assert [net.transition(id).label for id in ("done1", "wait2")] == ["a", "b"]


def test_depth_is_no_concern():
    model = "a"
    for _ in range(1500):
        model = choice(model, "b")
    assert len(powl_to_system(model).net.transitions) == 1501


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("order", "ab", [(0, 1), (1, 0)]), "cycle"),
        (("order", "ab", [(0, 0)]), "cycle"),
        (("order", "ab", [(0, 2)]), "positions 0 to 1"),
        (("order", "ab", [(0,)]), "positions 0 to 1"),
        (("order", "ab", [(0, True)]), "positions 0 to 1"),
        (("order", ""), "needs children"),
        (("order", [3]), "a POWL child"),
        (("choice", "ab", [(0, 1)]), "no order"),
        (("loop", "abc"), "two children"),
        (("and", "ab"), "operator"),
    ],
)
def test_bad_models_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Powl(*arguments)
