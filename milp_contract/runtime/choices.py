"""The names that callers choose among. This module imports nothing heavy, so `--help` can list them."""

METHODS = ("auto", "cuts", "distance", "combinatorial", "exhaustive", "greedy", "search")
ENGINES = ("cpsat", "highs", "cbc")
