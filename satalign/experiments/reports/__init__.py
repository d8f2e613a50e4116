"""Plots and pages that show results."""
