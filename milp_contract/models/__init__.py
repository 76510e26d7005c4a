"""The integer programs, and the cuts that they gain."""
