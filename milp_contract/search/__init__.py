"""Searchers: they offer answers to a bracket, and prove nothing."""
