"""Optimal alignments between traces and process models."""
