from reductions.families import FAMILIES
from reductions.families.distinct_parts import ShuffleToDistinct
from reductions.registry import REDUCTIONS
from reductions.turing.to_live_system import MachineToLiveSystem
from reductions.verifier import verify


def test_every_step_of_every_family_is_verified():
    """The registry's reductions have tests of their own."""
    steps = {step for family in FAMILIES.values() for step in family.reduction.steps()}
    ours = [ShuffleToDistinct, MachineToLiveSystem]
    assert steps <= {*REDUCTIONS.values(), *ours}
    for rule in ours:
        report = verify(rule, cases=20)
        assert report.status == "passed", report
