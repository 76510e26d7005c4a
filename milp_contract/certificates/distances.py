"""Single distances of the original graph, found when they are asked for."""

import math
from collections.abc import Iterable
from functools import cache, lru_cache, partial

import numpy as np

from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine
from milp_contract.graphs.paths import Ball, Paths
from milp_contract.runtime.budget import Budget

ROWS_UP_TO = 1500  # vertices; on a larger graph a search goes only as far as it must
KEPT_SEARCHES = 2000


class Distances:
    def __init__(self, instance: Instance) -> None:
        assert isinstance(instance.problem.tolerance, Affine)
        self.instance, self.paths = instance, Paths(instance)
        self.p, self.q, self.allowance = load_weights(instance.problem.tolerance)
        self.has_rows = self.paths.fits_float and instance.n <= ROWS_UP_TO
        self._row, self._ball = cache(self._whole_row), lru_cache(KEPT_SEARCHES)(partial(Ball, instance))

    def between(self, u: int, v: int) -> int:
        """Two vertices of one component."""
        return self._row(u)[v] if self.has_rows else self._ball(u).distance(v)

    def is_too_short(self, s: int, t: int, after: int) -> bool:
        return self.q * self.between(s, t) - self.p * after > self.allowance

    def within_allowance(self, source: int) -> set[int]:
        """The vertices whose distance from the source may fall to zero."""
        return Ball(self.instance, source).within(self.allowance // self.q)

    def among(self, vertices: list[int], pairs: Iterable[tuple[int, int]], budget: Budget) -> np.ndarray:
        """The matrix of distances, with −1 for those too long to bring two of the pairs into conflict.

        Across a gap g, pairs no wider than w lose at most 2w of g + 2w, and the tolerance gives g·(1 − 1/α) back.
        """
        width = 2 * max(self.between(*pair) for pair in pairs)
        radius = width + self.q * width // (self.p - self.q) if self.p > self.q else math.inf
        return self.paths.among(vertices, budget, radius)

    def _whole_row(self, source: int) -> list[int]:
        return self.paths.search([source], self.instance.lengths)[0][0].tolist()
