import multiprocessing
import os
import signal
import sys
import time
from fractions import Fraction
from itertools import product

import pytest

from satalign import InputWarning
from satalign.aligner import Aligner
from satalign.batch import LogInterrupt, align_log
from satalign.errors import InputError
from satalign.model import Costs, Log, sequence
from tests.examples import counter, first_example

WORDS = [list(word) for length in range(7) for word in product("ab", repeat=length)]


@pytest.fixture
def asked(monkeypatch):
    traces, align = [], Aligner.align

    def spy(self, trace, **keywords):
        traces.append("".join(trace))
        return align(self, trace, **keywords)

    monkeypatch.setattr(Aligner, "align", spy)
    return traces


def test_each_variant_is_aligned_once_and_the_empty_trace_only_for_the_fitness(asked):
    aligned = align_log(first_example(), Log.from_traces(["abaa", "aabb", "abaa"]))
    assert (asked, aligned.counts, aligned.cost) == (["abaa", "aabb"], (2, 1), 4)
    assert aligned.fitness == pytest.approx(1 - 4 / 24)
    assert [aligned.fitness_of(result) for result in aligned] == [0.75, 1]
    assert asked == ["abaa", "aabb", ""]


def test_fitness_goes_by_the_costs():
    costs = Costs(log={"x": Fraction(1, 2)}, model={"t1": 3})
    assert align_log(sequence("a"), [["a", "x"]], costs=costs).fitness == pytest.approx(1 - 1 / 9)


def test_an_unproved_cost_leaves_only_bounds_on_the_fitness():
    aligned = align_log(
        sequence(*"abcd"), [list("abcd"), list("dcba")], engine="search", threshold=0
    )
    low, high = aligned.fitness_bounds
    assert aligned.fitness is None
    assert low <= 1 - 6 / 16 <= high < 1


def test_the_fitness_respects_the_timeout():
    aligned = align_log(counter(40), [["dear", "x"]], engine="search", timeout=0.05)
    assert (aligned[0].status, aligned.fitness_bounds) == ("optimal", None)


@pytest.mark.parametrize("threshold", [None, 1])
def test_jobs_do_not_change_the_results(threshold):
    one, three = (align_log(first_example(), WORDS, jobs=n, threshold=threshold) for n in (1, 3))
    assert one == three
    assert not multiprocessing.active_children()


@pytest.mark.skipif(sys.platform != "linux", reason="the fault is passed on by a fork")
@pytest.mark.parametrize(("jobs", "limit"), [(1, "out of memory"), (2, "worker died (signal 9)")])
def test_a_crash_costs_only_its_own_variant(monkeypatch, jobs, limit):
    whole, align = align_log(first_example(), WORDS, engine="search"), Aligner.align
    fatal = {0, 50, 51, len(WORDS) - 1}

    def crash(self, trace, **keywords):
        if WORDS.index(list(trace)) in fatal:
            if multiprocessing.parent_process():
                os.kill(os.getpid(), signal.SIGKILL)
            raise MemoryError
        return align(self, trace, **keywords)

    monkeypatch.setattr(Aligner, "align", crash)
    aligned = align_log(first_example(), WORDS, engine="search", jobs=jobs)
    assert {i for i in range(len(WORDS)) if aligned[i] != whole[i]} == fatal
    assert all(aligned[i].status == "unknown" and limit in aligned[i].limit for i in fatal)


@pytest.mark.skipif(sys.platform != "linux", reason="the delay is passed on by a fork")
def test_a_finished_variant_does_not_wait_for_a_slow_one(monkeypatch):
    align, finished = Aligner.align, []
    reported = multiprocessing.RawArray("b", len(WORDS))

    def wait_for_the_parent(self, trace, **keywords):
        end = time.monotonic() + 30
        while len(finished) == 4 and not all(reported[index] for index in finished):
            assert time.monotonic() < end
            time.sleep(0.01)
        finished.append(WORDS.index(list(trace)))
        return align(self, trace, **keywords)

    def progress(result):
        reported[WORDS.index(list(result.trace))] = 1

    monkeypatch.setattr(Aligner, "align", wait_for_the_parent)
    monkeypatch.setattr(
        "satalign.processes.pool._CHUNK_SECONDS", 1000
    )  # chunks of 1, 2, 4 and so on
    assert not align_log(first_example(), WORDS, jobs=2, progress=progress).unproved


def test_an_interrupt_carries_the_finished_part():
    def progress(result):
        if result.trace == ("b",):
            raise KeyboardInterrupt

    with pytest.raises(LogInterrupt) as caught:
        align_log(sequence("a"), Log.from_traces("abca"), progress=progress)
    assert caught.value.finished.log == Log(
        (("a",), ("b",)), (2, 1), (("1", 0), ("2", 1), ("4", 0))
    )


def test_more_jobs_than_variants():
    aligned = align_log(sequence("a"), [["a"], ["a", "a"], []], jobs=10**9)
    assert [result.cost for result in aligned] == [0, 1, 1]


def test_no_jobs_is_refused():
    with pytest.raises(InputError, match="jobs"):
        align_log(sequence("a"), [["a"]], jobs=0)


def test_a_log_that_shares_no_label_with_the_model_gets_a_warning():
    with pytest.warns(InputWarning, match="a string is a word"):
        align_log(sequence("register", "pay"), ["register", "pay"])
