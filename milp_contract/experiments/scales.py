"""The parameter that varies. The optimum never falls as it grows, and rises only where some pair meets the tolerance
with equality. Such values are called critical. They lie on a known grid, so "just below" has an exact meaning."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median_low

from combinatorial.problem.labelled import Labelled
from combinatorial.problem.tolerance import Affine, in_units
from combinatorial.verification import Violation, report
from combinatorial.verifier.distances import nearest_first
from combinatorial.verifier.graph import PlainGraph

STEPS = 8  # take α from 1 to 2, or β from 0 until an edge of median length can be contracted


class Scale(ABC):
    labelled: Labelled
    name: str
    start: Fraction  # the least value that the parameter can have
    end: Fraction  # no greater value allows more
    step: Fraction  # a round amount that is likely to make a difference

    @abstractmethod
    def at(self, value: object) -> Affine:
        """The tolerance with this value of the parameter."""

    @abstractmethod
    def mending(self, violation: Violation) -> Fraction:
        """The least value at which this pair keeps the tolerance."""

    @abstractmethod
    def allowing(self, length: Fraction) -> Fraction:
        """The least value at which an edge of this length can be contracted alone, or `start` if there is none."""

    @abstractmethod
    def below(self, value: Fraction) -> Fraction:
        """A smaller value, with no critical one strictly between the two."""

    def labelled_at(self, value: Fraction) -> Labelled:
        instance = self.labelled.instance
        problem = replace(instance.problem, tolerance=in_units(self.at(value), self.labelled.unit))
        return replace(self.labelled, instance=replace(instance, problem=problem))

    def needs(
        self, contracted: Sequence[int], at_most: Fraction, has_time: Callable[[], bool] = lambda: True
    ) -> Fraction:
        """An answer's own least value: raise the parameter to mend the worst pair, until there is none.

        It is `at_most` if that is less, or if there is no time for the next verification.
        """
        needs = self.start
        while needs < at_most and has_time():
            if (worst := report(self.labelled_at(needs), contracted).worst) is None:
                return needs
            needs = self.mending(worst)
        return at_most


class Beta(Scale):
    """With α = p/q, a critical β = d/α − d_C is a multiple of the lengths' unit over p."""

    name, start = "beta", Fraction(0)

    def __init__(self, labelled: Labelled, alpha: Fraction) -> None:
        self.labelled, self.alpha, self.grid = labelled, alpha, labelled.unit / alpha.numerator
        self.end = _farthest(labelled) * labelled.unit / alpha
        typical = median_low([length for length in labelled.instance.lengths if length] or [1]) * labelled.unit
        self.step = _round_up(max(typical / alpha / STEPS, self.grid))

    def at(self, value: object) -> Affine:
        return Affine(self.alpha, value)

    def mending(self, violation: Violation) -> Fraction:
        return violation.before / self.alpha - violation.after

    def allowing(self, length: Fraction) -> Fraction:
        return length / self.alpha

    def below(self, value: Fraction) -> Fraction:
        return (math.ceil(value / self.grid) - 1) * self.grid


class Alpha(Scale):
    """In the lengths' unit, with β = r/s, a critical α = d/(d_C + β) has a denominator of at most s·d + r."""

    name, start, step = "alpha", Fraction(1), Fraction(1, STEPS)

    def __init__(self, labelled: Labelled, beta: Fraction) -> None:
        farthest, scaled = _farthest(labelled), beta / labelled.unit
        self.labelled, self.beta, self.order = labelled, beta, scaled.denominator * farthest + scaled.numerator
        self.end = max(self.start, farthest / (scaled or Fraction(1)))

    def at(self, value: object) -> Affine:
        return Affine(value, self.beta)

    def mending(self, violation: Violation) -> Fraction:
        return violation.before / (violation.after + self.beta)

    def allowing(self, length: Fraction) -> Fraction:
        return max(self.start, length / self.beta) if self.beta else self.start

    def below(self, value: Fraction) -> Fraction:
        nearest = value.limit_denominator(self.order)
        if nearest < value:
            return nearest
        # In the Farey sequence, a/b follows the c/d with a·d − b·c = 1 and the largest d.
        a, b = nearest.as_integer_ratio()
        d = self.order - (self.order - pow(a, -1, b)) % b
        return Fraction((a * d - 1) // b, d)


def _farthest(labelled: Labelled) -> int:
    """A positive bound on every distance."""
    instance = labelled.instance
    graph = PlainGraph(instance.n, instance.edges, instance.lengths, instance.problem)
    searches = (nearest_first(graph, graph.lengths, first) for first in set(graph.component))
    return 2 * max((distance for search in searches for _, distance, _ in search), default=0) or 1


def _round_up(number: Fraction) -> Fraction:
    """The next of …, 0.5, 1, 2, 2.5, 5, 10, …"""
    power = Fraction(10) ** math.floor(math.log10(number.numerator) - math.log10(number.denominator))
    return next(power * k for k in (1, 2, Fraction(5, 2), 5, 10, 20) if power * k >= number)
