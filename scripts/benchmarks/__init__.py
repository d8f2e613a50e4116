"""The parts of benchmark.py. Each prints its table, and yields its figures."""
