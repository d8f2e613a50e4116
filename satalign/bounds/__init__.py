"""Lower bounds and proofs of unreachability, each checked in exact arithmetic."""
