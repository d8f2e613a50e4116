"""Thin wrappers of PySAT, Z3 and HiGHS. No other folder imports those libraries."""
