"""Exact algorithms that need no solver: for paths, cycles and trees, and exhaustive search."""
