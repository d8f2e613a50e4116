"""The interface, the registry, and one entry for each engine."""
