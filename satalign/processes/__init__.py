"""The one place that starts, limits, interrupts and ends child processes."""
