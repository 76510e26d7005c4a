"""Errors other than bad input."""


class SolverError(RuntimeError):
    """A failure on the solver's side, in place of a result that could be wrong.

    An engine failed, an answer did not pass verification, a bound fell below a known answer, or two routes disagreed.
    """


class TooLarge(Exception):
    """A model would not fit in memory. It never reaches a caller: they get a notice or an InputError."""
