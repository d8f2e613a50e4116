"""Which runs to make, where they are made, and how each is judged."""
