"""Provers: they tighten the bound of a bracket."""
