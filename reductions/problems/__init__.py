"""The problems that reductions take and give, each with its own direct decider."""
