"""Linear programs that gain rows, by the primal-dual method of Chambolle and Pock with diagonal steps.

It maximises c·x subject to Ax ≤ b and 0 ≤ x ≤ 1. Any duals y ≥ 0 of the rows give the bound b·y + Σ max(0, c − Aᵀy).
So floats only suggest the duals, and the bound is computed from them in integers, however far they have converged.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, vstack

from milp_contract.engines.program import Row
from milp_contract.runtime.budget import Budget

UNIT = 60 * 2**10  # the largest coefficient, and what the largest in a row should be near
DUAL_UNIT, MAX_DUAL = 2**16, 64  # with fewer than 2²⁴ rows, no sum then overflows


def matrix_of(rows: Sequence[Row], variable_count: int) -> csr_array:
    starts = np.cumsum([0, *(len(terms) for terms, _ in rows)])
    variables = np.array([x for terms, _ in rows for x in terms], dtype=np.int64)
    factors = np.array([factor for terms, _ in rows for factor in terms.values()], dtype=np.int64)
    return csr_array((factors, variables, starts), shape=(len(rows), variable_count))


class FirstOrder:
    def __init__(self, objective: np.ndarray) -> None:
        self.objective, self.point = objective, np.zeros(len(objective))
        self.matrix = csr_array((0, len(objective)), dtype=np.int64)
        self.limits, self.duals = np.zeros(0, np.int64), np.zeros(0)
        self.is_lasting = np.zeros(0, bool)

    def add(self, rows: Sequence[Row], lasting: bool = False) -> None:
        gained = matrix_of(rows, len(self.point))
        assert np.abs(gained.data).max(initial=0) <= UNIT
        self.matrix = vstack([self.matrix, gained], format="csr")
        self.limits = np.append(self.limits, np.array([limit for _, limit in rows], dtype=np.int64))
        self.duals = np.append(self.duals, np.zeros(len(rows)))
        self.is_lasting = np.append(self.is_lasting, np.full(len(rows), lasting))

    def drop_idle(self) -> None:
        """Remove the passing rows that are slack and have no dual value, since they shorten the steps."""
        kept = self.is_lasting | (self.duals > 1e-4) | (self.matrix @ self.point > 0.95 * self.limits)
        self.is_lasting = self.is_lasting[kept]
        self.matrix, self.limits, self.duals = self.matrix[kept], self.limits[kept], self.duals[kept]

    def iterate(self, steps: int, budget: Budget) -> None:
        """Halpern's scheme: each step overshoots to its mirror image, and is drawn back towards the first point."""
        matrix, limits = self.matrix / UNIT, self.limits / UNIT
        transposed, sizes = matrix.T.tocsr(), abs(matrix)
        primal_step = 1 / np.maximum(sizes.sum(axis=0), 0.1)
        dual_step = 1 / np.maximum(sizes.sum(axis=1), 0.1)
        x, y = first_x, first_y = self.point, self.duals
        for step in range(steps):
            budget.tick()
            self.point = np.clip(x + primal_step * (self.objective - transposed @ y), 0, 1)
            mirrored = 2 * self.point - x
            self.duals = np.maximum(0, y + dual_step * (matrix @ mirrored - limits))
            pull = 1 / (step + 2)
            x, y = mirrored + pull * (first_x - mirrored), (1 - pull) * (2 * self.duals - y) + pull * first_y

    def bound(self) -> int:
        """No solution in integers has a greater value."""
        duals = (np.minimum(self.duals, MAX_DUAL) * DUAL_UNIT).astype(np.int64)
        profits = self.objective * (UNIT * DUAL_UNIT) - self.matrix.T @ duals
        total = sum((self.limits.astype(object) * duals).tolist()) + sum(np.maximum(profits, 0).tolist())
        return total // (UNIT * DUAL_UNIT)
