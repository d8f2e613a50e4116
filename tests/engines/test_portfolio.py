"""`auto` gives turns by work, shares what is found, and remembers the winner."""

from collections import Counter
from itertools import count

import pytest

import satalign as sa
from satalign.engines import auto
from satalign.engines.interface import Engine, Estimate
from satalign.model import Move

MODEL = sa.sequence("a", "b")
TRACES = [("z",) * n for n in range(1, 41)]


@pytest.fixture
def portfolio(monkeypatch):
    """Put scripted engines in place of ours; gives the work that each has done on each trace."""
    work = Counter()

    def install(**scripts):
        def scripted(name):
            class Scripted(Engine):
                def estimate(self, trace, deadline):
                    return Estimate(10, f"{name} suits")

                def steps(self, progress):
                    for step in count(1):
                        work[name, progress.trace] += 1
                        scripts[name](progress, step)
                        yield 10

            return Scripted

        monkeypatch.setattr(auto, "PORTFOLIO", (tuple(scripts),))
        monkeypatch.setattr(auto, "engine_class", scripted)
        return work

    return install


def finds(at):
    def script(progress, step):
        if step == at:
            run = sa.align(MODEL, (), engine="tree").moves
            progress.find((*(Move(a, None) for a in progress.trace), *run), len(progress.trace) + 2)

    return script


def proves(at):
    return lambda progress, step: step == at and progress.prove(len(progress.trace) + 2, "a script")


def test_one_engines_alignment_meets_anothers_bound(portfolio):
    work = portfolio(finder=finds(5), prover=proves(50))
    result = sa.align(MODEL, "z")
    assert (result.status, result.engine, result.proof) == ("optimal", "prover", "a script")
    assert abs(work["finder", ("z",)] - work["prover", ("z",)]) <= 1


def test_the_winner_of_the_first_variants_leads_on_the_rest(portfolio):
    def both(progress, step):
        finds(40)(progress, step)
        proves(40)(progress, step)

    work = portfolio(idle=lambda *_: None, quick=both)
    sa.align_log(MODEL, TRACES, warn=False)
    assert work["idle", TRACES[0]] >= 39
    assert work["idle", TRACES[-1]] <= 11
