"""Tolerances: the least distance φ(d) that two vertices at distance d must keep."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.rationals import Rational, exact, spelled


@dataclass(frozen=True, init=False)
class Affine:
    """The tolerance φ(x) = x/α − β. Calling it with a distance gives the least that the distance may become.

    Parameters
    ----------
    alpha : number, optional
        At least 1, and by default 1. Text such as ``"5/4"`` is a number too, and a float counts as it prints.
    beta : number, optional
        At least 0, and by default 0.

    Attributes
    ----------
    alpha : Fraction
        The factor α.
    beta : Fraction
        The additive error β.

    Raises
    ------
    InputError
        If either is no number, or is out of range.

    Examples
    --------
    >>> from combinatorial import Affine
    >>> Affine("5/4", 0.5)(10)
    Fraction(15, 2)
    """

    alpha: Fraction
    beta: Fraction

    def __init__(self, alpha: object = 1, beta: object = 0) -> None:
        object.__setattr__(self, "alpha", Fraction(exact(alpha, "alpha")))
        object.__setattr__(self, "beta", Fraction(exact(beta, "beta")))
        if self.alpha < 1:
            raise InputError(f"alpha must be at least 1, not {spelled(self.alpha)}")
        if self.beta < 0:
            raise InputError(f"beta must not be negative, and is {spelled(self.beta)}")

    def __call__(self, distance: Rational) -> Fraction:
        return distance / self.alpha - self.beta


@dataclass(frozen=True)
class Custom:
    """A caller's function, applied to distances that are counted in multiples of `unit`."""

    function: Callable[[Fraction], Any]
    unit: Fraction
    seen: dict[int, Fraction] = field(default_factory=dict, compare=False, repr=False)

    def __call__(self, distance: int) -> Fraction:
        if distance not in self.seen:
            self.seen[distance] = self._ask(distance * self.unit) / self.unit
        return self.seen[distance]

    def _ask(self, distance: Fraction) -> Rational:
        what = f"the tolerance at distance {spelled(distance)}"
        try:
            answer = self.function(distance)
        except Exception as error:
            raise InputError(f"{what} raised {error!r}") from error
        least = 0 if isinstance(answer, float) and answer == -math.inf else max(0, exact(answer, what))
        if least > distance:
            raise InputError(f"{what} is {spelled(least)}, which the graph itself does not keep")
        return least

    def check_non_decreasing(self) -> None:
        """Refuse a function that has decreased between two of the distances it was asked about."""
        for near, far in pairwise(sorted(self.seen)):
            if self.seen[far] < self.seen[near]:
                raise InputError(
                    "the tolerance must be non-decreasing, but falls between the distances "
                    f"{spelled(near * self.unit)} and {spelled(far * self.unit)}"
                )


Tolerance = Affine | Custom


def affine_from(alpha: object, beta: object) -> Affine:
    """Of α and β, one that is None allows nothing."""
    return Affine(1 if alpha is None else alpha, 0 if beta is None else beta)


def chosen_tolerance(alpha: object, beta: object, tolerance: object) -> Callable[[Fraction], Any]:
    """The function that a caller's keywords describe."""
    if tolerance is None:
        if alpha is None and beta is None:
            raise InputError("no tolerance is given: set alpha, beta or both")
        return affine_from(alpha, beta)
    if alpha is not None or beta is not None:
        raise InputError("give either alpha and beta or a tolerance function, not both")
    if not callable(tolerance):
        raise InputError(f"tolerance must be a function of the distance, not {shown(tolerance)}")
    return tolerance


def in_units(tolerance: Callable[[Fraction], Any], unit: Fraction) -> Tolerance:
    """The same tolerance for distances that are counted in multiples of `unit`."""
    if isinstance(tolerance, Affine):
        return Affine(tolerance.alpha, tolerance.beta / unit)
    return Custom(tolerance, unit)


def compose(first: Callable[[Fraction], Any], second: Callable[[Fraction], Any]) -> Callable[[Fraction], Any]:
    """The tolerance that two contractions keep, one after the other.

    A φ-contraction of G followed by a ψ-contraction of G/C keeps ψ(φ(x)) (Theorem 1). For affine tolerances that is
    (α₁α₂, β₁/α₂ + β₂). Two optimal phases may be far from optimal for it.

    Parameters
    ----------
    first : Affine or callable
        The tolerance φ of the first contraction.
    second : Affine or callable
        The tolerance ψ of the second. It is never asked about a negative distance.

    Returns
    -------
    Affine or callable
        An ``Affine`` if both are, and otherwise a function of the distance.

    Examples
    --------
    >>> from combinatorial import Affine, compose
    >>> compose(Affine(2, 1), Affine(2, 3))
    Affine(alpha=Fraction(4, 1), beta=Fraction(7, 2))
    """
    if isinstance(first, Affine) and isinstance(second, Affine):
        return Affine(first.alpha * second.alpha, first.beta / second.alpha + second.beta)
    # No distance is negative, so `second` is spared arguments that it may not be defined for.
    return lambda distance: second(Fraction(max(0, exact(first(distance), "the first tolerance"))))
