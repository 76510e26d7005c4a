"""Errors of a solve."""

from typing import Any

from combinatorial.common.errors import InputError


class SolverError(RuntimeError):
    """A failure on the solver's side, in place of a result that could be wrong.

    An engine failed, an answer did not pass verification, a bound fell below a known answer, or two routes disagreed.
    """


class UnwrittenCertificate(InputError):
    """The solve is finished, but its certificate could not be written."""

    result: Any  # the Result, with the solver's own bound


class TooLarge(Exception):
    """A model would not fit in memory. It never reaches a caller: they get a notice or an InputError."""
