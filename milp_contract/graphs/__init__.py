"""Shortest paths, regions, heaps and bitsets."""
