"""What every clausal encoding of bounded alignments provides."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from satalign.encoding.cnf import FALSE, TRUE, Cnf
from satalign.model import Alignment


class Formula(ABC):
    """Under `assumptions`, each model of `cnf` is an alignment.

    Its price, times `scale`, is `offset` plus the positive prices of the true `priced` literals.
    `proof` names the reason why some optimal alignment is among them, if there is one.
    """

    def __init__(self, cnf: Cnf, proof: str | None) -> None:
        self.cnf, self.proof = cnf, proof
        self.offset, self.scale = 0, 1
        self.priced: dict[int, int] = {}
        self.assumptions: list[int] = []

    def charge(self, literal: int, price: int) -> None:
        """Add a price, perhaps a negative one, for the case that the literal is true."""
        if price < 0:
            self.offset += price
            literal, price = -literal, -price
        if literal == TRUE:
            self.offset += price
        elif price and literal != FALSE:
            self.priced[literal] = self.priced.get(literal, 0) + price

    def decode(self, model: Sequence[int]) -> Alignment:
        """The alignment of a model, given as a solver lists it: one literal per variable."""
        return self._moves(set(model))

    @abstractmethod
    def _moves(self, true: set[int]) -> Alignment: ...
