"""Member on process trees, decided from the tree's language and with no net."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, product
from pathlib import Path
from random import Random
from typing import Any

from reductions.problem import Json, Problem, Search
from reductions.problems import fields
from reductions.problems.sequences import disturb, replaced, without_one, words
from reductions.problems.small_systems import PAPER_OPERATORS, random_tree
from satalign import formats
from satalign.errors import CheckError, InputError
from satalign.model import TAU, Operator, Trace, Tree

Leaves = tuple[int, ...]  # those that run, silent ones too; they count from 0, left to right

# What is left of a tree to run: a leaf's number, or an operator and its operands. Here the loop
# is the Kleene star of its one operand, and an empty sequence is the end.
_Term = int | tuple[Operator, tuple[Any, ...]]


@dataclass(frozen=True)
class TreeMember:
    """Is the trace in the tree's language?"""

    tree: Tree
    trace: Trace

    def __post_init__(self) -> None:
        for node in self.tree.nodes():
            if node.operator not in (None, *PAPER_OPERATORS):
                raise InputError("the tree may use only the paper's operators: ->, X, + and *")

    def labels(self) -> list[str | None]:
        return [node.label for node in self.tree.nodes() if not node.children]


def _term(tree: Tree, numbers: Iterator[int]) -> _Term:
    if tree.operator is None:
        return next(numbers)
    operands = tuple(_term(child, numbers) for child in tree.children)
    if tree.operator is Operator.LOOP:
        again = Operator.LOOP, ((Operator.SEQUENCE, operands[::-1]),)
        return Operator.SEQUENCE, (operands[0], again)
    return tree.operator, operands


def _may_end(term: _Term) -> bool:
    # A choice cannot end at once: each of its branches holds a leaf, if only a silent one.
    return not isinstance(term, int) and (term[0] is Operator.LOOP or all(map(_may_end, term[1])))


def _factors(term: _Term) -> tuple[_Term, ...]:
    """Sequences must stay flat, or each turn of a loop would make a new term."""
    return term[1] if not isinstance(term, int) and term[0] is Operator.SEQUENCE else (term,)


def _steps(term: _Term) -> Iterator[tuple[int, _Term]]:
    """Each leaf that can run next, with what is then left."""
    if isinstance(term, int):
        yield term, (Operator.SEQUENCE, ())
        return
    operator, operands = term
    for i, operand in enumerate(operands):
        for leaf, rest in _steps(operand):
            if operator is Operator.CHOICE:
                yield leaf, rest
            elif operator is Operator.PARALLEL:
                yield leaf, (operator, replaced(operands, i, rest))
            else:
                later = (term,) if operator is Operator.LOOP else operands[i + 1 :]
                yield leaf, (Operator.SEQUENCE, (*_factors(rest), *later))
        if operator is Operator.SEQUENCE and not _may_end(operand):
            break


class TreeProblem(Problem[TreeMember, Leaves]):
    """The witness lists the leaves in the order in which they run.

    >>> from satalign.model import loop
    >>> TREE_MEMBER.solve(TreeMember(loop("a"), ("a", "a")), Search())
    (0, 1, 0)
    """

    name = "TreeMember"

    def solve(self, case: TreeMember, search: Search) -> Leaves | None:
        labels, trace = case.labels(), case.trace
        todo: deque[tuple[_Term, int, Leaves]] = deque([(_term(case.tree, count()), 0, ())])
        seen = set()
        while todo:
            term, position, leaves = todo.popleft()
            if position == len(trace) and _may_end(term):
                return leaves
            for leaf, rest in search.order(_steps(term)):
                search.spend(1 + len(labels) // 5)
                if labels[leaf] is None or trace[position : position + 1] == (labels[leaf],):
                    state = rest, position + (labels[leaf] is not None)
                    if state not in seen:
                        seen.add(state)
                        todo.append((*state, (*leaves, leaf)))
        return None

    def check(self, case: TreeMember, witness: Leaves) -> None:
        terms = {_term(case.tree, count())}
        for leaf in witness:
            terms = {rest for term in terms for step, rest in _steps(term) if step == leaf}
        if not any(map(_may_end, terms)):
            raise CheckError(f"the leaves {list(witness)} are not a run of the tree")
        labels = case.labels()
        if tuple(labels[leaf] for leaf in witness if labels[leaf] is not None) != case.trace:
            raise CheckError(f"the leaves {list(witness)} do not spell the trace")

    def classes(self, case: TreeMember, names: Sequence[str]) -> Mapping[str, bool | None]:
        """The classes are those that the tree's operators give its net."""
        used = {node.operator for node in case.tree.nodes()}
        known = {
            "acyclic": Operator.LOOP not in used,
            "s_system": Operator.PARALLEL not in used,
            "t_system": used.isdisjoint([Operator.CHOICE, Operator.LOOP]),
        }
        return {name: known.get(name) for name in names}

    def size(self, case: TreeMember) -> int:
        return sum(1 for _ in case.tree.nodes()) + len(case.trace)

    def tiny(self) -> Iterator[TreeMember]:
        """A leaf, or one operator on two leaves, and a trace of up to two events."""
        leaves = [TAU, Tree(label="a"), Tree(label="b")]
        trees = [Tree(op, pair) for op in PAPER_OPERATORS for pair in product(leaves, repeat=2)]
        return (TreeMember(tree, trace) for tree in (*leaves, *trees) for trace in words("ab", 2))

    def random(self, rng: Random) -> TreeMember:
        tree = random_tree(rng, rng.randint(3, 6))
        term, labels, trace = _term(tree, count()), TreeMember(tree, ()).labels(), []
        for _ in range(12):
            if not (steps := list(_steps(term))) or (_may_end(term) and rng.random() < 0.6):
                break
            leaf, term = rng.choice(steps)
            trace.append(labels[leaf])
        return TreeMember(tree, disturb(tuple(a for a in trace if a is not None)[:6], rng))

    def shrink(self, case: TreeMember) -> Iterator[TreeMember]:
        for shorter in without_one(case.trace):
            yield TreeMember(case.tree, shorter)
        for tree in _smaller(case.tree):
            yield from (TreeMember(tree, t) for t in (case.trace, *without_one(case.trace)))

    def to_json(self, case: TreeMember) -> Json:
        return {"tree": str(case.tree), "trace": fields.write_word(case.trace)}

    def from_json(self, data: Json, folder: Path) -> TreeMember:
        text = fields.typed(fields.expect(data, ["tree", "trace"])["tree"], str, '"tree"')
        is_path = text.lower().endswith(".ptml")
        tree = formats.read_tree(folder / text) if is_path else formats.parse_tree(text)
        return TreeMember(tree, fields.read_word(data["trace"], '"trace"'))


def _smaller(tree: Tree) -> Iterator[Tree]:
    yield from tree.children
    if len(tree.children) > 2:
        yield from (Tree(tree.operator, rest) for rest in without_one(tree.children))
    for i, child in enumerate(tree.children):
        yield from (Tree(tree.operator, replaced(tree.children, i, c)) for c in _smaller(child))


TREE_MEMBER = TreeProblem()
