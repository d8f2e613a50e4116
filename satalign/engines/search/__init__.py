"""A* on the synchronous product, guided by the marking equation."""

from satalign.engines.search.engine import SearchEngine

__all__ = ["SearchEngine"]
