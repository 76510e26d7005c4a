"""Readers, writers, plots and model export."""
