"""Quantified Boolean formulas, the input of a PSPACE-complete machine."""

from dataclasses import dataclass
from functools import cache

from satalign.errors import InputError

Clauses = frozenset[frozenset[int]]


@dataclass(frozen=True)
class Qbf:
    """A prefix of `A` and `E`, outermost first, and clauses over the variables 1, 2, ...

    >>> equal = ((1, -2), (-1, 2))
    >>> Qbf("AE", equal).is_true(), Qbf("EA", equal).is_true()
    (True, False)
    """

    prefix: str
    clauses: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        if set(self.prefix) - set("AE"):
            raise InputError(f"a prefix is made of the letters A and E, not {self.prefix!r:.60}")
        for clause in self.clauses:
            for literal in clause:
                if not 1 <= abs(literal) <= len(self.prefix):
                    raise InputError(f"the literal {literal} has no quantifier")

    def is_true(self) -> bool:
        """Decide by splitting on the outermost variable that is left, with no machine."""

        @cache
        def holds(clauses: Clauses) -> bool:
            if not clauses or frozenset() in clauses:
                return not clauses
            variable = min(abs(literal) for clause in clauses for literal in clause)
            branches = (
                holds(frozenset(c - {-literal} for c in clauses if literal not in c))
                for literal in (-variable, variable)
            )
            return all(branches) if self.prefix[variable - 1] == "A" else any(branches)

        return holds(frozenset(map(frozenset, self.clauses)))
