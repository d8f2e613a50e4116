"""The records of runs: stored, checked against one another, and summed up."""
