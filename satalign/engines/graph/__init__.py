"""Shortest paths over the reachability graph times the trace."""

from satalign.engines.graph.engine import GraphEngine

__all__ = ["GraphEngine"]
