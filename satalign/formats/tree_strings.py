"""Tree strings such as `->('a', X('b', tau))`, as pm4py and `str(tree)` print them."""

import re

from satalign import limits
from satalign.errors import InputError
from satalign.formats.notes import quote
from satalign.model import TAU, Operator, Tree, choice, loop

QUOTED = r"""'(?:[^'\\]++|\\.)*+'|"(?:[^"\\]++|\\.)*+\""""

_LABEL = re.compile(QUOTED, re.DOTALL)
_OPEN = re.compile(r"(->|X|\+|\*|O|<>)\s*\(")
_SILENT = re.compile(r"(tau|τ)(?!\w)")
_SPACE = re.compile(r"\s*")


class Scanner:
    """A position in a text, which skips white space between tokens."""

    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0
        self._nodes, self._most = 0, limits.TREE_NODES.maximum
        self._deepest = limits.TREE_DEPTH.maximum
        self.take(_SPACE)

    def take(self, token: re.Pattern[str] | str) -> str | None:
        """Move past the token if it comes next, and return its text."""
        if isinstance(token, str):
            found = token if self.text.startswith(token, self.position) else None
        else:
            found = match[0] if (match := token.match(self.text, self.position)) else None
        if found is not None:
            space = _SPACE.match(self.text, self.position + len(found))
            self.position = space.end() if space else len(self.text)
        return found

    def label(self) -> str | None:
        """A quoted label. A backslash protects its quote or a backslash; others stay."""
        text = self.take(_LABEL)
        return text and re.sub(rf"\\([\\{text[0]}])", r"\1", text[1:-1])

    def count_node(self, depth: int) -> None:
        self._nodes += 1
        if depth > self._deepest or self._nodes > self._most:
            limits.TREE_DEPTH.check(depth, "the model")
            limits.TREE_NODES.check(self._nodes, "the model")

    def finish(self) -> None:
        if self.position < len(self.text):
            raise self.expected("the end of the text")

    def expected(self, what: str) -> InputError:
        rest = self.text[self.position : self.position + 20]
        if not rest:
            return self.error(f"the text ends where {what} should come")
        hint = ""
        if rest[0] in "‘’“”„":
            hint = "; use straight quotes"
        elif self.text[: self.position].rstrip().endswith("'") and rest[0] not in ",()":
            hint = "; write an apostrophe inside a label as \\'"
        elif rest[0] in "'\"" and not _LABEL.match(self.text, self.position):
            hint = "; this quote is never closed"
        return self.error(f"expected {what}, not {quote(rest)}{hint}")

    def error(self, cause: str, position: int | None = None) -> InputError:
        before = self.text[: self.position if position is None else position]
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        return InputError(f"line {line}, column {column}: {cause}")


def is_tree_string(text: str) -> bool:
    """Whether the text begins as a tree string does; it may still be malformed."""
    text = text.strip()
    return bool(_OPEN.match(text) or _LABEL.fullmatch(text) or _SILENT.fullmatch(text))


def parse_tree(text: str) -> Tree:
    """Read a tree string. A loop's children after the first are a choice of redo parts.

    >>> parse_tree("*( 'a', 'tau', tau )")
    <Tree *('a', X('tau', tau))>
    """
    scanner = Scanner(text)
    stack: list[tuple[Operator, list[Tree]]] = []
    while True:
        scanner.count_node(len(stack))
        if opening := scanner.take(_OPEN):
            stack.append((Operator(opening[:-1].rstrip()), []))
            continue
        tree = _leaf(scanner)
        while stack:
            stack[-1][1].append(tree)
            if scanner.take(","):
                break
            if len(stack[-1][1]) == 1 and stack[-1][0] is Operator.LOOP:
                raise scanner.expected("a comma and the loop's redo part")
            if not scanner.take(")"):
                raise scanner.expected("a comma or a closing bracket")
            tree = operator_node(*stack.pop())
        else:
            scanner.finish()
            return tree


def _leaf(scanner: Scanner) -> Tree:
    if scanner.take(_SILENT):
        return TAU
    label = scanner.label()
    if label is None:
        raise scanner.expected("a label in quotes, tau, or one of ->( X( +( *( O( <>(")
    return Tree(label=label)


def operator_node(operator: Operator, children: list[Tree]) -> Tree:
    """Build a node as pm4py means it: a loop may have several redo parts."""
    if operator is Operator.LOOP and len(children) > 2:
        return loop(children[0], choice(*children[1:]))
    return Tree(operator, tuple(children))
