"""Other tools read the generated files by themselves, and find the known costs."""

import json
import subprocess
import sys
from importlib.util import find_spec

import pytest

from reductions.families import FAMILIES
from satalign.formats import write_instance
from satalign.model import STANDARD

PROGRAMS = {
    "pm4py": """
import pm4py
from pm4py.algo.conformance.alignments.petri_net.variants import dijkstra_less_memory

def cost(folder):
    net, initial, final = pm4py.read_pnml(folder + "/model.pnml")
    (trace,) = pm4py.read_xes(folder + "/log.xes", "iterparse", return_legacy_log_object=True)
    return dijkstra_less_memory.apply(trace, net, initial, final)["cost"] // 10000
""",
    "r4pm": """
import r4pm
from r4pm.bindings.conformance.case_centric.alignments import align_variants

def cost(folder):
    net = r4pm.petri_net.import_pnml(folder + "/model.pnml")
    log = r4pm.import_item("EventLog", folder + "/log.xes")
    prices = dict(log_move_cost=1, model_move_cost=1, silent_move_cost=0, sync_move_cost=0)
    variants = r4pm.convert_item(log, "EventLogActivityProjection")
    (found,) = align_variants(net, variants, {"max_states": 10**6, "cost_fn": prices})
    return found["result"]["Ok"]["cost"]
""",
}


@pytest.mark.parametrize("peer", PROGRAMS)
def test_the_peer_agrees_on_the_smallest_sizes(peer, tmp_path):
    if find_spec(peer) is None:
        pytest.skip(f"{peer} is in the peers extra")
    expected = {}
    for family in FAMILIES.values():
        for answer in (True, False):
            instance = family.generate(family.sizes[0], answer, 1)
            if instance.problem.costs == STANDARD and instance.optimal_cost is not None:
                write_instance(instance, folder := tmp_path / f"{family.name}-{answer}")
                expected[str(folder)] = instance.optimal_cost
    program = (
        PROGRAMS[peer] + "import json, sys\nprint(json.dumps({f: cost(f) for f in sys.argv[1:]}))"
    )
    output = subprocess.check_output([sys.executable, "-c", program, *expected], text=True)
    assert json.loads(output.splitlines()[-1]) == expected
