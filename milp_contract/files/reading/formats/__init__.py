"""The formats that have a syntax of their own, a module for each."""
