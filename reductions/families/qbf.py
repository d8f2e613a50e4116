"""The QBF evaluator on random formulas: the run visits at least 2^(size/2) assignments."""

from random import Random

from reductions.families.family import Family, Planted
from reductions.families.random_sat import random_clause
from reductions.turing import Qbf, qbf_evaluator
from reductions.turing.to_workflow_net import MachineToWorkflowNet


def plant(variables: int, answer: bool, rng: Random) -> Planted:
    """Draw formulas with alternating quantifiers until their own decider gives the answer.

    A true formula has a leaf for each value of the universal variables, and a false one for
    each value of the existential ones. The machine must visit them all.
    """
    prefix = ("AE" * variables)[-variables:]
    width, count = max(1, min(3, variables - 1)), max(2, variables // 2 + 1)
    while True:
        clauses: list[tuple[int, ...]] = []
        while len(clauses) < count:
            clause = random_clause(variables, width, rng)
            # A clause of universal variables alone is false on sight, and the net would show it.
            if any(prefix[abs(literal) - 1] == "E" for literal in clause):
                clauses.append(clause)
        formula = Qbf(prefix, tuple(clauses))
        if formula.is_true() == answer:
            return Planted(qbf_evaluator(formula))


QBF = Family(
    name="tm-qbf",
    summary="A Turing machine that evaluates a quantified formula with SIZE variables",
    sizes=(1, 2, 4, 8, 12, 16, 22),
    allowed=range(1, 41),
    plant=plant,
    reduction=MachineToWorkflowNet,
)
