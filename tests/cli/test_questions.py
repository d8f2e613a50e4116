from pathlib import Path

import pytest

from satalign.checker import check
from satalign.formats import write_pnml
from satalign.model import Member, MinCostReach, Reach
from tests.examples import counter, first_example


def test_member_answers_for_each_variant(satalign):
    ran = satalign("member", "model.pnml", "log.xes", "--json")
    assert (ran.status, ran.json["answer"]) == (0, False)
    no, yes, empty = ran.json["variants"]
    assert [v["answer"] for v in (no, yes, empty)] == [False, True, False]
    assert no["witness"] is None
    assert check(Member(first_example(), "aabb"), yes["witness"]) == 0
    assert "t1, t2, t3, t5" in satalign("member", "model.pnml", "--trace", "a,a,b,b").out


def test_reach_gives_a_witness(satalign):
    ran = satalign("reach", "model.pnml", "--json")
    assert (ran.status, ran.json["answer"]) == (0, True)
    assert check(Reach(first_example()), ran.json["witness"]) == 0


@pytest.mark.parametrize("line", ["reach", "member --trace a", "min-cost-reach --costs costs.json"])
def test_an_unreachable_marking_is_a_plain_no(satalign, line):
    Path("costs.json").write_text("{}")
    arguments = [*line.split(), "model.pnml", "--final", "p1"]
    ran = satalign(*arguments, "--json")
    assert (ran.status, ran.json["answer"]) == (0, False)
    assert ": no\n" in satalign(*arguments).out


@pytest.mark.parametrize("costs", ['{"t1": 0.5, "t5": 1}', '{"model": {"t1": "1/2", "t5": 1}}'])
def test_min_cost_reach_optimises_and_decides(satalign, costs):
    Path("costs.json").write_text(costs)
    command = "min-cost-reach", "model.pnml", "--costs", "costs.json"
    found = satalign(*command, "--json").json
    assert (found["status"], found["cost"]) == ("optimal", "3/2")
    check(MinCostReach(first_example(), {"t1": 0.5, "t5": 1}, 1.5), found["witness"])
    assert satalign(*command, "--within", "1.5").out.startswith("Reachable within 3/2: yes")
    refused = satalign(*command, "--within", "1", "--json")
    assert (refused.status, refused.json["answer"], refused.json["witness"]) == (0, False, None)


def test_an_open_question_gives_status_3(satalign):
    write_pnml(counter(40), "hard.pnml")
    ran = satalign("member", "hard.pnml", "--trace=", "--engine=search", "--timeout=.02", "--json")
    assert (ran.status, ran.json["answer"]) == (3, None)
