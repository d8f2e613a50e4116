"""The polynomial dynamic programme for process trees whose parallel branches share no label."""

from satalign.engines.tree.engine import TreeEngine

__all__ = ["TreeEngine"]
