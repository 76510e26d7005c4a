"""A row of a tradeoff."""

from dataclasses import dataclass
from fractions import Fraction

from milp_contract.result import Result


@dataclass(frozen=True, kw_only=True)
class Point:
    """One tolerance of a ``Tradeoff``, with the best answer there.

    Attributes
    ----------
    alpha, beta : Fraction
        The tolerance.
    needs : Fraction
        The least value of the varying parameter at which this same contraction is feasible. Another of the same size
        may need less. If no time was left to find that value, it is the one at which the contraction was found.
    result : Result
        The answer and the bound at this tolerance, as from ``solve``.
    """

    alpha: Fraction
    beta: Fraction
    needs: Fraction
    result: Result
