"""Results and models for people to read."""
