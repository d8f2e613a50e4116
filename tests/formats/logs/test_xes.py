import gzip
import tracemalloc

import pytest

from satalign.errors import InputError
from satalign.formats import read_log


def attribute(key, value):
    return f'<string key="{key}" value="{value}"/>'


def event(name, stage=None, more=""):
    stage = attribute("lifecycle:transition", stage) if stage else ""
    return f"<event>{more}{attribute('concept:name', name)}{stage}</event>"


def trace(*events, name=None):
    return f"<trace>{attribute('concept:name', name) if name else ''}{''.join(events)}</trace>"


def log(*parts):
    return f"<log>{''.join(parts)}</log>"


STAGED = trace(event("a", "start"), event("a", "COMPLETE"), event("b"))


def test_each_trace_is_one_case_whatever_its_name(save):
    read = read_log(save(log(trace(event("a"), name="x"), trace(name="x"), trace(event("a")))))
    assert read.variants == (("a",), ())
    assert read.cases == (("x", 0), ("x", 1), ("3", 0))


def test_only_a_direct_child_is_the_attribute_of_an_event(save):
    wrong = attribute("concept:name", "wrong")
    nested = f'<list key="l"><values>{wrong}</values></list><int key="n" value="1">{wrong}</int>'
    globals_ = f'<global scope="event">{wrong}</global>'
    read = read_log(save(log(wrong, globals_, trace(nested, event("a", more=nested), name="x"))))
    assert (read.variants, read.cases) == ((("a",),), (("x", 0),))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("<", "<xes:").replace("<xes:/", "</xes:"),
        lambda text: text.replace('key="concept:name" value="a"', 'value="a" key="concept:name"'),
        lambda text: text.replace('"a"', '" a "'),
        lambda text: gzip.compress(text.encode()),
        lambda text: gzip.compress(text[:30].encode()) + gzip.compress(text[30:].encode()),
        lambda text: text.encode("utf-16"),
    ],
)
def test_forms(change, save):
    assert read_log(save(change(log(trace(event("a"), event("é")))))).variants == (("a", "é"),)


def test_lifecycle(save, notes):
    path = save(log(STAGED))
    assert read_log(path).variants == (("a", "a", "b"),)
    assert "--lifecycle complete" in notes()
    assert read_log(path, lifecycle="complete").variants == (("a", "b"),)
    assert read_log(path, lifecycle="all").variants == (("a", "a", "b"),)
    assert notes() == ""
    with pytest.raises(InputError, match="keeps no event; the log has 'start', 'complete'"):
        read_log(path, lifecycle="compete")


def test_a_classifier_is_used_only_when_chosen(save):
    declared = '<classifier name="Activity" keys="concept:name lifecycle:transition"/>'
    path = save(log(declared, STAGED))
    assert read_log(path).variants == (("a", "a", "b"),)
    for chosen in ("Activity", "concept:name+lifecycle:transition"):
        assert read_log(path, classifier=chosen).variants == (("a+start", "a+COMPLETE", "b+"),)
    with pytest.raises(InputError, match=r"no 'Activty'.*declares 'Activity'"):
        read_log(path, classifier="Activty")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (log(), "no traces"),
        ("<pnml/>", "the model comes first"),
        ("X('a', 'b')", "the model comes first"),
        (
            log(
                f"<global>{attribute('concept:name', '__INVALID__')}</global>", trace("\n<event/>")
            ),
            "line 2: trace 1: the event has no 'concept:name'",
        ),
        (log(trace(event(" "))), "no 'concept:name'"),
        (log(trace(event("a", more=attribute("concept:name", "b")))), "two values"),
        (log(event("a")), "not directly in a <trace>"),
        (log(trace(trace())), "not directly in the <log>"),
        (log(STAGED)[:-3], "cut short"),
        (gzip.compress(log(STAGED).encode())[:-9], "damaged or cut short"),
        (log(trace(event("é"))).encode("cp1252"), "0xe9.*--encoding"),
        ('<!DOCTYPE log [<!ENTITY e SYSTEM "a.txt">]>' + log(STAGED), "never expanded"),
        (b"PK\x03\x04", "zip archive"),
        (" \n", "empty"),
    ],
)
def test_refusals(content, words, save):
    with pytest.raises(InputError, match=words):
        read_log(save(content))


def test_options_for_tables_are_not_ignored(save):
    with pytest.raises(InputError, match="no columns"):
        read_log(save(log(STAGED)), activity_column="x")


def test_a_trace_of_10000_events(save):
    assert read_log(save(log(trace(event("a") * 10_000)))).variants == (("a",) * 10_000,)


def test_memory_follows_the_variants_and_not_the_cases(save):
    def peak(cases):
        path = save(log(trace(event("a"), name="x" * 500) * cases))
        tracemalloc.start()
        try:
            assert read_log(path, keep_names=False).counts == (cases,)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(10_000) < 1.3 * peak(2_000)
