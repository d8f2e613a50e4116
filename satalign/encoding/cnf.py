"""Clauses over numbered variables, and the counting constraints that the encodings share."""

from collections.abc import Sequence
from itertools import combinations, repeat
from operator import neg

from satalign.deadline import NEVER, Deadline, ExhaustedError

TRUE, FALSE = 1, -1  # variable 1 is fixed, so that constants are literals too

Clause = Sequence[int]
Quota = tuple[Sequence[int], int]  # at most so many of these literals

_COUNTED = 3  # true literals up to which clauses keep two lists in balance


class Cnf:
    """A growing formula. `clauses` and `quotas` hold what no solver has taken yet.

    Only a `native` formula has quotas; any other spells them out as clauses.
    """

    def __init__(
        self, room: float = float("inf"), deadline: Deadline = NEVER, *, native: bool = False
    ) -> None:
        self.variables, self.native = 1, native
        self.clauses: list[Clause] = [(TRUE,)]
        self.quotas: list[Quota] = []
        self.room, self.deadline = room, deadline
        self.reserved = 0  # room that is taken up by other things, counted in clauses
        self._taken = 0

    def __len__(self) -> int:
        return self._taken + len(self.clauses) + len(self.quotas)

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def block(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            if FALSE in literals:
                literals = tuple(x for x in literals if x != FALSE) or (FALSE,)
            self.clauses.append(literals)

    def take(self) -> tuple[list[Clause], list[Quota]]:
        """Hand over what was added since the last call."""
        self._taken, added = len(self), (self.clauses, self.quotas)
        self.clauses, self.quotas = [], []
        return added

    def checkpoint(self, coming: int = 0) -> None:
        """Stop an encoding that is out of time, or has no room for the clauses `coming`."""
        if len(self) + self.reserved + coming > self.room:
            raise ExhaustedError(f"memory limit: the formula needs over {self.room:,} clauses")
        self.deadline.check()

    def at_most_one(self, literals: Sequence[int]) -> None:
        """As clauses: pairwise within groups of six, each of which passes a carry to the next."""
        if self.native and len(literals) > 2:
            self.quotas.append((literals, 1))
            return
        carry: list[int] = []
        for start in range(0, len(literals), 6):
            group = [*carry, *literals[start : start + 6]]
            if start + 6 < len(literals):
                carry = [self.new()]
                group.append(-carry[0])
            self.clauses += [(-a, -b) for a, b in combinations(group, 2)]

    def exactly_one_each(self, groups: Sequence[Sequence[int]]) -> None:
        self.clauses += [group or (FALSE,) for group in groups]
        if self.native:
            self.quotas += zip(groups, repeat(1))
        else:
            for group in groups:
                self.at_most_one(group)

    def one_or_none(self, literals: Sequence[int]) -> int:
        """Allow at most one of the literals; return one that holds exactly when none does."""
        if len(literals) < 2:
            return self.none_of(literals)
        none = self.new()
        self.exactly_one_each([(none, *literals)])
        return none

    def keep_balance(self, some: Sequence[int], others: Sequence[int]) -> None:
        """State that both lists have equally many false literals. Other clauses must imply it.

        As clauses, it is stated only while few literals of the shorter list hold.
        """
        if self.native:
            self.quotas.append(([*some, *map(neg, others)], len(some)))
            self.quotas.append(([*others, *map(neg, some)], len(others)))
            return
        fewer, more = sorted((some, others), key=len)
        surplus = len(more) - len(fewer)
        self.checkpoint(coming=2 * len(more) * (surplus + _COUNTED))
        low, high = Totalizer(self, fewer, exact=True), Totalizer(self, more, exact=True)
        for k in range(_COUNTED + 1):
            a, b = low.at_least(k), high.at_least(k + surplus)
            self.add(-a, b)
            self.add(a, -b)

    def none_of(self, literals: Sequence[int]) -> int:
        """A literal that holds exactly when all of these are false."""
        if len(literals) < 2:
            return -literals[0] if literals else TRUE
        none = self.new()
        self.clauses += [(-none, -literal) for literal in literals]
        self.clauses.append((none, *literals))
        return none


class Totalizer:
    """Counts true literals in unary, only as far as it is asked (Bailleux and Boufkhad, 2003).

    `at_least(k)` is forced once k inputs hold; if `exact`, it is false otherwise.
    """

    def __init__(self, cnf: Cnf, literals: Sequence[int], *, exact: bool = False) -> None:
        self._cnf, self._exact, self.size = cnf, exact, len(literals)
        self._outputs = [TRUE, *literals] if self.size == 1 else [TRUE]
        if self.size > 1:
            half = self.size // 2
            self._left = Totalizer(cnf, literals[:half], exact=exact)
            self._right = Totalizer(cnf, literals[half:], exact=exact)

    def at_least(self, count: int) -> int:
        if count > self.size:
            return FALSE
        if count >= len(self._outputs):
            self._extend(count)
        return self._outputs[max(count, 0)]

    def _extend(self, count: int) -> None:
        cnf, outputs = self._cnf, self._outputs
        self._left.at_least(min(count, self._left.size))
        self._right.at_least(min(count, self._right.size))
        left, right = [*self._left._outputs, FALSE], [*self._right._outputs, FALSE]
        most_left, most_right = self._left.size, self._right.size
        for total in range(len(outputs), count + 1):
            outputs.append(output := cnf.new())
            for i in range(max(0, total - most_right), min(total, most_left) + 1):
                cnf.clauses.append((-left[i], -right[total - i], output))
            if self._exact:
                for i in range(max(0, total - 1 - most_right), min(total - 1, most_left) + 1):
                    cnf.clauses.append((left[i + 1], right[total - i], -output))
