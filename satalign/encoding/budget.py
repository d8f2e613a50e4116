"""Clauses which say that the prices of the true literals stay within a budget."""

import math
from collections import deque
from collections.abc import Mapping
from itertools import combinations, product

from satalign.encoding.cnf import FALSE, Cnf, Totalizer

_UNARY_CLAUSES = 2_000_000


def keep_within(cnf: Cnf, priced: Mapping[int, int], budget: int) -> None:
    """Count in unary, which propagates best, while that is small; otherwise add in binary."""
    if budget < 0:
        cnf.add(FALSE)
        return
    affordable = {literal: price for literal, price in priced.items() if price <= budget}
    for literal in priced:
        if literal not in affordable:
            cnf.add(-literal)
    if sum(affordable.values()) <= budget:
        return
    unit = math.gcd(*affordable.values())
    weights, budget = {x: price // unit for x, price in affordable.items()}, budget // unit
    if sum(weights.values()) * (budget + 1) <= _UNARY_CLAUSES:
        units = [literal for literal, weight in weights.items() for _ in range(weight)]
        cnf.add(-Totalizer(cnf, units).at_least(budget + 1))
        return
    bits = _sum(cnf, weights)
    # A sum is too large if it has a bit that the budget lacks, and all higher ones that it has.
    for i, bit in enumerate(bits):
        if not budget >> i & 1:
            cnf.add(-bit, *(-bits[j] for j in range(i + 1, len(bits)) if budget >> j & 1))


def _sum(cnf: Cnf, weights: Mapping[int, int]) -> list[int]:
    """The bits of the weighted sum, lowest first."""
    bits, carries = [], list[int]()
    for i in range(sum(weights.values()).bit_length()):
        column = deque([*(x for x, weight in weights.items() if weight >> i & 1), *carries])
        carries = []
        while len(column) > 1:
            inputs = [column.popleft() if column else FALSE for _ in range(3)]
            low, carry = _full_adder(cnf, inputs)
            column.append(low)
            carries.append(carry)
        bits.append(column[0] if column else FALSE)
    return bits


def _full_adder(cnf: Cnf, inputs: list[int]) -> tuple[int, int]:
    cnf.checkpoint()
    low, carry = cnf.block(2)
    for signs in product((1, -1), repeat=3):
        others = (-sign * x for sign, x in zip(signs, inputs, strict=True))
        cnf.add(*others, low if signs.count(1) % 2 else -low)
    for a, b in combinations(inputs, 2):
        cnf.add(-a, -b, carry)
        cnf.add(a, b, -carry)
    return low, carry
