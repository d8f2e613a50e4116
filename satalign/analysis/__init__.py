"""What can be known of a model before any trace is aligned."""
