"""0/1 equations to Align on bounded acyclic systems, with the numbers as arc weights."""

from reductions.problems.equations import EQUATIONS, Chosen, Equations, Vector
from reductions.problems.nets import ALIGN
from reductions.reduction import Reduction
from satalign.model import AcceptingSystem, Align, Alignment, Cost, Move, Net, Transition


def _rows(vector: Vector) -> dict[str, int]:
    return {f"row{row}": count for row, count in enumerate(vector)}


class EquationsToAcyclic(Reduction[Equations, Chosen, Align, Alignment]):
    """Each column is silently added to the rows or dropped; giving up reaches the goal at cost 1.

    >>> EquationsToAcyclic(Equations([[3], [5]], [5])).forward(frozenset([1]))[1]
    Move(activity=None, transition='add1')
    """

    name = "equations-to-acyclic"
    takes, gives = EQUATIONS, ALIGN
    promises = ("acyclic", "bounded", "easy_sound")

    def target(self) -> Align:
        goal, open = _rows(self.source.goal), [f"x{i}" for i in range(len(self.source.columns))]
        steps = [Transition("give-up", "give up", open, goal)]
        for i, column in enumerate(self.source.columns):
            steps.append(Transition(f"add{i}", None, open[i], _rows(column)))
            steps.append(Transition(f"drop{i}", None, open[i], ()))
        return Align(AcceptingSystem(Net(steps, [*open, *goal]), open, goal), ())

    def forward(self, witness: Chosen) -> Alignment:
        columns = range(len(self.source.columns))
        return tuple(Move(None, f"add{i}" if i in witness else f"drop{i}") for i in columns)

    def backward(self, witness: Alignment) -> Chosen:
        fired = {id for _, id in witness}
        return frozenset(i for i in range(len(self.source.columns)) if f"add{i}" in fired)

    def optimal_cost(self, answer: bool) -> Cost:
        return 0 if answer else 1

    def size_bound(self) -> int:
        return (len(self.source.columns) + 2) * (len(self.source.goal) + 6) + sum(
            map(sum, (*self.source.columns, self.source.goal))
        )
