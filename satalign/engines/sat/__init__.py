"""Alignments by incremental SAT and core-guided MaxSAT."""

from satalign.engines.sat.engine import SatEngine

__all__ = ["SatEngine"]
