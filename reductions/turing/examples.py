"""Real machines. Each has fixed rules, and takes its problem from the tape."""

from itertools import product

from reductions.turing.machine import Machine
from reductions.turing.qbf import Qbf
from satalign.errors import InputError


def binary_counter(bits: int, start: int = 0) -> Machine:
    """Count from `start` until `bits` bits overflow; accept after an even number of increments.

    Cell 0 holds that parity, and the number follows with its lowest bit first. The run has
    about four steps for each of the 2^bits - start increments.

    >>> [binary_counter(3, start).verdict().value for start in (2, 5)]
    ['accepts', 'rejects']
    """
    if bits < 1 or not 0 <= start < 1 << bits:
        raise InputError(f"a counter of {bits} bits cannot start at {start}")
    rules = [
        ("back", "e", "carry", "o", "R"),
        ("back", "o", "carry", "e", "R"),
        ("carry", "1", "carry", "0", "R"),
        ("carry", "0", "back", "1", "L"),
        ("back", "0", "back", "0", "L"),
        ("carry", "_", "full", "_", "L"),
        ("full", "0", "full", "0", "L"),
        ("full", "e", "yes", "e", "S"),
        ("full", "o", "no", "o", "S"),
    ]
    return Machine(rules, "e" + f"{start:0{bits}b}"[::-1], bits + 1, start="back")


def palindromes(word: str) -> Machine:
    """Accept a word over `a` and `b` if it reads the same backwards, by erasing both its ends.

    >>> [palindromes(word).verdict().value for word in ("abba", "aba", "", "abaa")]
    ['accepts', 'accepts', 'accepts', 'rejects']
    """
    if set(word) - set("ab"):
        raise InputError(f"the word must be made of the letters a and b: {word!r:.60}")
    rules = [("first", "_", "yes", "_", "S"), ("back", "_", "first", "_", "R")]
    for letter, other in ("ab", "ba"):
        hold, last = f"hold{letter}", f"last{letter}"
        rules += [
            ("first", letter, hold, "_", "R"),
            (hold, letter, hold, letter, "R"),
            (hold, other, hold, other, "R"),
            (hold, "_", last, "_", "L"),
            (last, letter, "back", "_", "L"),
            (last, other, "no", other, "S"),
            (last, "_", "yes", "_", "S"),
            ("back", letter, "back", letter, "L"),
        ]
    return Machine(rules, word, len(word), start="first")


def qbf_evaluator(formula: Qbf) -> Machine:
    """Accept a true formula, by a depth-first walk of its assignments.

    The tape is `^`, then the clauses with `#` between them. A clause has a cell for each
    variable, such as `Ep0`: its quantifier, its sign in the clause (positive, negative or
    zero), and its present value. A sweep to the right evaluates the clauses; the sweep back
    moves every clause's copy of the assignment to the next leaf that matters.

    >>> qbf_evaluator(Qbf("AE", ((1, -2), (-1, 2)))).verdict().value
    'accepts'
    """
    # A clause with both signs of a variable is true, and a cell could not show it.
    clauses = [c for c in formula.clauses if not any(-literal in c for literal in c)]
    prefix = formula.prefix
    if not clauses:
        prefix, clauses = "E", [(1,)]
    tape: list[str] = []
    for clause in clauses:
        tape.append("#" if tape else "^")
        for variable, quantifier in enumerate(prefix, 1):
            sign = "p" if variable in clause else "n" if -variable in clause else "z"
            tape.append(f"{quantifier}{sign}0")
    return Machine(_qbf_rules(), tape, len(tape), start="open")


def _qbf_rules() -> list[tuple[str, ...]]:
    rules: list[tuple[str, ...]] = [
        ("open", "^", "open", "^", "R"),
        ("open", "#", "failed", "#", "R"),
        ("met", "#", "open", "#", "R"),
        ("failed", "#", "failed", "#", "R"),
        ("open", "_", "popF", "_", "L"),
        ("met", "_", "popT", "_", "L"),
        ("failed", "_", "popF", "_", "L"),
    ]
    for truth, verdict in (("T", "yes"), ("F", "no")):
        rules += [
            (f"pop{truth}", "#", f"pop{truth}", "#", "L"),
            (f"keep{truth}", "#", f"pop{truth}", "#", "L"),
            (f"pop{truth}", "^", verdict, "^", "S"),
            (f"keep{truth}", "^", "open", "^", "R"),
        ]
    for quantifier, sign, value in product("AE", "pnz", "01"):
        cell = quantifier + sign + value
        rules += [
            ("open", cell, "met" if sign + value in ("p1", "n0") else "open", cell, "R"),
            ("met", cell, "met", cell, "R"),
            ("failed", cell, "failed", cell, "R"),
        ]
        for truth in "TF":
            # True settles an E and false settles an A; otherwise the second value is tried.
            settled = value == "1" or quantifier + truth in ("ET", "AF")
            state, written = (f"pop{truth}", "0") if settled else (f"keep{truth}", "1")
            rules += [
                (f"pop{truth}", cell, state, quantifier + sign + written, "L"),
                (f"keep{truth}", cell, f"keep{truth}", cell, "L"),
            ]
    return rules
