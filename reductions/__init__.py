"""Executable reductions, their verifier, and families of hard instances."""
