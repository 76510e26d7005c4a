"""Exact distances from scipy's searches in floats, however many digits the lengths have."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from combinatorial.problem.instance import Instance
from milp_contract.graphs.arcs import arcs_of, as_sparse

FLOAT_BITS = 52


class ScaledSearch:
    """Gabow's scaling, with one search for each digit of the lengths, from the highest, in a large base.

    The distances under the digits so far serve as potentials. Shortest paths then have reduced length zero, so the
    next digit adds less than n times the base to any distance. An arc of reduced length n or more can therefore never
    be on a shortest path again, and is capped there. That keeps every number within a float.
    """

    def __init__(self, instance: Instance, lengths: list[int]) -> None:
        self.n, self.arcs = instance.n, arcs_of(instance)
        self.tail = np.repeat(np.arange(self.n), np.diff(self.arcs.first))
        self.matrix = as_sparse(self.arcs, np.ones(instance.m))
        self.bits = FLOAT_BITS - 1 - self.n.bit_length()
        digits = [lengths]
        if sum(lengths).bit_length() > FLOAT_BITS:
            shifts, mask = reversed(range(0, max(lengths).bit_length(), self.bits)), (1 << self.bits) - 1
            digits = [[length >> shift & mask for length in lengths] for shift in shifts]
        self.digits = [np.array(digit, dtype=float)[self.arcs.edge] for digit in digits]

    def distances(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """To each target from the nearest source, which must reach it. As int64, or as Python's integers."""
        found = self._search(sources, self.digits[0])
        total = found[targets].astype(np.int64)
        for digit in self.digits[1:]:
            reduced = np.clip(self.matrix.data + found[self.tail] - found[self.arcs.head], 0, self.n)
            found = self._search(sources, reduced * 2.0**self.bits + digit)
            total = (total.astype(object) << self.bits) + found[targets].astype(np.int64).astype(object)
        return total

    def _search(self, sources: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        self.matrix.data = lengths
        return np.nan_to_num(dijkstra(self.matrix, indices=sources, min_only=True), posinf=0)
