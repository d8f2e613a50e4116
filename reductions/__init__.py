"""Executable reductions, their verifier, and families of hard instances."""

from reductions.families import FAMILIES, Family, Planted, generate, generate_log
from reductions.family_verifier import verify_family
from reductions.instances import apply
from reductions.problem import Problem, Search
from reductions.problems.nets import ALIGN
from reductions.reduction import Reduction, compose
from reductions.registry import REDUCTIONS, find
from reductions.verifier import Finding, Report, verify

__all__ = [
    "ALIGN",
    "FAMILIES",
    "REDUCTIONS",
    "Family",
    "Finding",
    "Planted",
    "Problem",
    "Reduction",
    "Report",
    "Search",
    "apply",
    "compose",
    "find",
    "generate",
    "generate_log",
    "verify",
    "verify_family",
]
