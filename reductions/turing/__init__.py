"""Turing machines with bounded space, and their reduction to safe and sound workflow nets."""

from reductions.turing.examples import binary_counter, palindromes, qbf_evaluator
from reductions.turing.machine import Configuration, Machine, Rule, Run, Verdict
from reductions.turing.qbf import Qbf

__all__ = [
    "Configuration",
    "Machine",
    "Qbf",
    "Rule",
    "Run",
    "Verdict",
    "binary_counter",
    "palindromes",
    "qbf_evaluator",
]
