"""Executable reductions, their verifier, and families of hard instances."""

from reductions.families import FAMILIES, generate, generate_log
from reductions.instances import apply
from reductions.problem import Problem, Search
from reductions.reduction import Reduction, compose
from reductions.registry import REDUCTIONS, find
from reductions.verifier import Finding, Report, verify

__all__ = [
    "FAMILIES",
    "REDUCTIONS",
    "Finding",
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
]
