"""Errors other than bad input."""


class SolverError(RuntimeError):
    """An engine failed, an answer did not pass verification, or two routes disagreed. No result is returned."""


class TooLarge(Exception):
    """A model would not fit in memory. It never reaches a caller: they get a notice or an InputError."""
