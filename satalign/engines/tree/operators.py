"""Leaves, choice, parallel and sequence in the dynamic programme."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter

from satalign.engines.graph.table import Pieces
from satalign.engines.tree.part import Context, Part, TakingTurns, Turn
from satalign.model import Alignment

_FEW, _SHORT = 8, 200  # children or events, up to which a pass over the word for each is quickest


class Leaf(Part):
    """Fires in step with the first event, unless a model move is cheaper."""

    def __init__(self, context: Context, leaves: range, transition: int) -> None:
        super().__init__(context, leaves)
        self._transition = transition

    def _solve(self, word: str) -> int:
        prices, t = self.context.prices, self._transition
        if not word:
            return prices.model[t]
        return min(prices.model[t], prices.sync[t] - self.context.log_price[word[0]])

    def _unfold(self, word: str) -> Pieces:
        context, t = self.context, self._transition
        pieces: list[Alignment] = [context.log_piece[letter] for letter in word]
        if word and self.balances[word] == context.prices.sync[t] - context.log_price[word[0]]:
            return (), [(context.system.sync_move[t],), *pieces[1:]]
        return (context.system.model_move[t],), pieces


class Nothing(Part):
    """The empty sequence, which sees no event."""

    def _solve(self, word: str) -> int:
        return 0

    def _unfold(self, word: str) -> Pieces:
        return (), []


class _Owners(dict[str, list[int]]):
    """Maps a letter to the children that have its label, by their index."""

    def __init__(self, context: Context, children: Sequence[Part]) -> None:
        self._context, self._children = context, children
        self._ends = [child.leaves.stop for child in children]
        self._leaves = range(children[0].leaves.start, self._ends[-1])

    def __missing__(self, letter: str) -> list[int]:
        carriers = (leaf for leaf in self._context.leaves[letter] if leaf in self._leaves)
        owners = sorted({bisect_right(self._ends, leaf) for leaf in carriers})
        if self._context.lookups > 0:
            self[letter] = owners
            self._context.lookups -= 1
        return owners

    def deal(self, word: str) -> list[str]:
        """The events that each child sees."""
        if len(self._children) <= _FEW:
            return [word.translate(child.projection) for child in self._children]
        hands: list[list[str]] = [[] for _ in self._children]
        for letter in word:
            for index in self[letter]:
                hands[index].append(letter)
        return list(map("".join, hands))


class Choice(TakingTurns):
    @cached_property
    def _owners(self) -> _Owners:
        return _Owners(self.context, self.children)

    def _split(self, word: str) -> tuple[int, Sequence[Turn]]:
        best: tuple[int, Sequence[Turn]] | None = None
        for child, seen in zip(self.children, self._owners.deal(word), strict=True):
            balance = child.balance(seen)
            if best is None or balance < best[0]:
                best = balance, [(child, len(word), seen)]
        assert best is not None
        return best


class Parallel(Part):
    """The branches share no label, so each event concerns one, and they are independent."""

    def __init__(self, context: Context, leaves: range, children: Sequence[Part]) -> None:
        super().__init__(context, leaves)
        self._children, self._owners = children, _Owners(context, children)

    def _solve(self, word: str) -> int:
        hands = zip(self._children, self._owners.deal(word), strict=True)
        return sum([child.balance(seen) for child, seen in hands])

    def _unfold(self, word: str) -> Pieces:
        hands = zip(self._children, self._owners.deal(word), strict=True)
        branches = [child.pieces(seen) for child, seen in hands]
        heads = self.context.join([head for head, _ in branches])
        rests, owners = [iter(own) for _, own in branches], self._owners
        return heads, [next(rests[owners[letter][0]]) for letter in word]


# A way to run the children so far: events used, balance, and the turns as a linked list.
_Way = tuple[int, int, "tuple[Part, str, _Way] | None"]


class Concatenation(TakingTurns):
    """Carries from child to child the ways that none beats in both events used and balance."""

    @cached_property
    def _owners(self) -> _Owners:
        return _Owners(self.context, self.children)

    def _split(self, word: str) -> tuple[int, Sequence[Turn]]:
        owners = list(map(self._owners.__getitem__, word))
        if owners == sorted(owners) and sum(map(len, owners)) == len(word):
            return self._split_in_order(word, owners)
        positions: list[list[int]] = [[] for _ in self.children]
        for position, indices in enumerate(owners):
            for index in indices:
                positions[index].append(position)
        last_owner = [indices[-1] for indices in owners]
        ways: list[_Way] = [(0, 0, None)]
        waiting = 0
        for index, (child, own) in enumerate(zip(self.children, positions, strict=True)):
            if not own:
                idle = child.balance("")
                ways = [(way[0], way[1] + idle, (child, "", way)) for way in ways]
            elif len(own) == 1:
                ways = _extend(ways, child, word[own[0]], own, [1])
            else:
                # To stop before an event of its own pays only if that leaves one to a later child.
                stops = [
                    k
                    for k in range(1, len(own))
                    if max(last_owner[own[k - 1] + 1 : own[k] + 1]) > index
                ]
                short = len(word) <= _SHORT
                seen = (
                    word.translate(child.projection) if short else "".join([word[i] for i in own])
                )
                ways = _extend(ways, child, seen, own, [*stops, len(own)])
            # What lies before the first event of a later child is of no more use to anyone.
            while waiting < len(word) and last_owner[waiting] <= index:
                waiting += 1
            while len(ways) > 1 and ways[1][0] <= waiting:
                del ways[0]
        _, balance, link = ways[-1]
        turns, end = [], len(word)
        while link is not None:
            child, seen, (start, _, link) = link
            turns.append((child, end, seen))
            end = start
        # The last child takes all that is left. That cannot beat the best way, nor do worse.
        seen = word[turns[1][1] :].translate(self.children[-1].projection)
        self.children[-1].balance(seen)
        turns[0] = self.children[-1], len(word), seen
        return balance, turns[::-1]

    def _split_in_order(self, word: str, owners: list[list[int]]) -> tuple[int, Sequence[Turn]]:
        """Each child can have all of its events, and more events never hurt."""
        turns, balance, start = [], 0, 0
        for index, child in enumerate(self.children):
            end = bisect_right(owners, [index], start)
            seen = word[start:end]
            balance += child.balance(seen)
            turns.append((child, end, seen))
            start = end
        return balance, turns


def _extend(
    ways: list[_Way], child: Part, seen: str, own: list[int], stops: list[int]
) -> list[_Way]:
    """Run one more child, which sees the events `seen` at the positions `own`."""
    idle = child.balance("")
    found: list[_Way] = [(way[0], way[1] + idle, (child, "", way)) for way in ways]
    # Of the ways that leave the child the same events, the last has the best balance.
    starts = {bisect_left(own, way[0]): way for way in ways}
    for first, way in starts.items():
        if first == len(own):
            break
        floor, previous = child.balance(seen[first:]), idle
        for stop in stops[bisect_right(stops, first) :]:
            if previous == floor:
                break  # further events cannot lower the balance
            stretch = seen[first:stop]
            balance = floor if stop == len(own) else child.balance(stretch)
            if balance < previous:
                found.append((own[stop - 1] + 1, way[1] + balance, (child, stretch, way)))
                previous = balance
    found.sort(key=itemgetter(0, 1))
    kept = found[:1]
    for way in found:
        if way[1] < kept[-1][1]:
            kept.append(way)
    return kept
