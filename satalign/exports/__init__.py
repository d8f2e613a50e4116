"""Formulas for outside solvers, their answers, and proofs of a no. See docs/exports.md."""

from satalign.exports.api import FORMATS, decode, encode, write_proof

__all__ = ["FORMATS", "decode", "encode", "write_proof"]
