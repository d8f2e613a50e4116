"""Aligners as they take part in an experiment: ours, peers and outside solvers."""
