"""Cross-checks, studies, worst cases and trade-offs, and the harness that runs the algorithm of a user."""
