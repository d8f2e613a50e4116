"""Vertex Cover, a reduction to Align and a family, written as a user would."""

from dataclasses import dataclass
from itertools import combinations

from reductions import ALIGN, Family, Planted, Problem, Reduction
from satalign import AcceptingSystem, Align, CheckError, Move, Net, Transition


@dataclass(frozen=True)
class Graph:
    edges: tuple[tuple[int, int], ...]
    most: int

    def vertices(self):
        return sorted({v for edge in self.edges for v in edge})


class VertexCover(Problem):
    name = "VertexCover"

    def solve(self, case, search):
        for count in range(case.most + 1):
            for cover in combinations(search.order(case.vertices()), count):
                search.spend()
                if all(set(edge) & set(cover) for edge in case.edges):
                    return set(cover)
        return None

    def check(self, case, witness):
        if len(witness) > case.most or not all(set(edge) & witness for edge in case.edges):
            raise CheckError("no cover")

    def random(self, rng):
        edges = rng.sample(list(combinations(range(4), 2)), rng.randint(1, 4))
        return Graph(tuple(edges), rng.randint(0, 2))


class CoverToAlign(Reduction):
    """Choosing a vertex is a model move, after which it may cover its edges."""

    name = "cover-to-align"
    takes, gives = VertexCover(), ALIGN
    promises = ("safe", "easy_sound")

    def target(self):
        vertices, edges, steps = self.source.vertices(), self.source.edges, []
        for v in vertices:
            steps.append(Transition(f"choose{v}", "choose", f"out{v}", f"in{v}"))
            steps.append(Transition(f"leave{v}", None, f"in{v}", f"out{v}"))
        for e, edge in enumerate(edges):
            for v in set(edge):
                arcs = [f"open{e}", f"in{v}"], [f"in{v}"]
                steps.append(Transition(f"cover{e}.{v}", None, *arcs))
        final = [f"out{v}" for v in vertices]
        initial = final + [f"open{e}" for e in range(len(edges))]
        return Align(AcceptingSystem(Net(steps), initial, final), (), self.source.most)

    def forward(self, cover):
        covering = [
            f"cover{e}.{min(set(edge) & cover)}" for e, edge in enumerate(self.source.edges)
        ]
        run = [*(f"choose{v}" for v in cover), *covering, *(f"leave{v}" for v in cover)]
        return [Move(None, id) for id in run]

    def backward(self, moves):
        return {v for v in self.source.vertices() if Move(None, f"choose{v}") in moves}

    def size_bound(self):
        return 30 * len(self.source.edges)


class ForgetsAnEdge(CoverToAlign):
    def target(self):
        return CoverToAlign(Graph(self.source.edges[:2], self.source.most)).target()


def cliques(spare):
    def plant(size, answer, rng):
        """A clique needs all of its vertices but one."""
        edges = tuple(combinations(range(size), 2))
        return Planted(Graph(edges, size - 1 - (not answer) + spare), size - 1)

    how = {"sizes": (2, 3), "allowed": range(2, 5), "reduction": CoverToAlign}
    return Family(name="cliques", summary="Cover a clique", plant=plant, **how)


CLIQUES, TOO_GENEROUS = cliques(0), cliques(1)
