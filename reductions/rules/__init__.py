"""One reduction to a file. Where the paper's printed form fails, it stands beside the repair."""
