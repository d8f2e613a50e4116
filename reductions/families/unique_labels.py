"""A polynomial control: a random process tree with unique labels, and a random run of it."""

from itertools import repeat
from random import Random

from reductions.families.family import Family, Planted, PlantedLog
from reductions.families.words import join_runs, with_strays
from reductions.problems.sequences import interleave
from reductions.problems.trees import TreeMember
from reductions.reduction import compose
from reductions.rules.member_to_align import EasySoundMemberToAlign
from reductions.rules.tree_to_workflow_net import TreeToWorkflowNet
from satalign.model import Operator, Trace, Tree, sequence

_OPERATORS = {Operator.SEQUENCE: 3, Operator.PARALLEL: 4, Operator.CHOICE: 1, Operator.LOOP: 1}


def plant(leaves: int, answer: bool, rng: Random) -> Planted:
    """The root is a sequence of two trees, so no event of the second may come early.

    With no silent leaf, no two traces of the tree differ by just one event in their counts of
    letters. So a trace that is one swap away from a run costs exactly 2.
    """
    early, late = _tree(range(leaves // 2), rng), _tree(range(leaves // 2, leaves), rng)
    trace = join_runs(_run(early, rng), _run(late, rng), answer)
    return Planted(TreeMember(sequence(early, late), trace), 0 if answer else 2)


def plant_log(leaves: int, rng: Random) -> PlantedLog:
    early, late = _tree(range(leaves // 2), rng), _tree(range(leaves // 2, leaves), rng)
    traces = (with_strays(_run(early, rng), _run(late, rng), rng) for _ in repeat(None))
    return PlantedLog(TreeMember(sequence(early, late), ()), traces)


def _tree(leaves: range, rng: Random) -> Tree:
    if len(leaves) == 1:
        return Tree(label=f"a{leaves[0] + 1}")
    cut = rng.randint(max(1, len(leaves) // 3), 2 * len(leaves) // 3)
    (operator,) = rng.choices(list(_OPERATORS), list(_OPERATORS.values()))
    return Tree(operator, (_tree(leaves[:cut], rng), _tree(leaves[cut:], rng)))


def _run(tree: Tree, rng: Random) -> Trace:
    if tree.label is not None:
        return (tree.label,)
    left, right = tree.children
    if tree.operator is Operator.CHOICE:
        order = [rng.choice(tree.children)]
    elif tree.operator is Operator.LOOP:
        order = [left, right, left] if rng.random() < 0.5 else [left]
    else:
        order = [left, right]
    runs = [_run(child, rng) for child in order]
    return interleave(runs, rng) if tree.operator is Operator.PARALLEL else sum(runs, ())


UNIQUE_LABELS = Family(
    name="unique-label-tree",
    summary="A polynomial control: the net of a process tree with SIZE different activities",
    sizes=(4, 16, 64, 256, 1024, 4096),
    allowed=range(2, 50_001),
    plant=plant,
    reduction=compose(TreeToWorkflowNet, EasySoundMemberToAlign),
    classes=("unique_labels",),
    plant_log=plant_log,
)
