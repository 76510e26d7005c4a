"""Cross-checks, studies and trade-offs, and the harness that runs the algorithm of a user."""
