"""The part of a graph that a model looks at, and the distances that it must keep."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine, Custom
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.rounding import Rounding
from milp_contract.runtime.bracket import Answer
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.strategy import Strategy


@dataclass
class Region:
    """A subgraph that holds some candidate edges, all edges that touch them, and the paths to be kept long enough.

    Its first k vertices are the terminals: the only ones whose distances need checking. `before` holds their
    distances in the whole graph, and `required` the least that these may become. With a rounding both are floats,
    which err towards feasibility: whatever they rule out is infeasible.
    """

    instance: Instance
    whole: Instance
    origin: Sequence[int]  # for each edge, its index in the whole graph
    vertices: Sequence[int]  # likewise
    candidates: list[int]  # no other edge lies inside a cluster of any feasible answer
    before: np.ndarray
    required: np.ndarray
    rounding: Rounding | None = None

    @property
    def k(self) -> int:
        return len(self.before)

    def answer(self, contracted: Sequence[int], found_by: str) -> Answer:
        """Edges that are feasible in the whole graph, in its terms."""
        return Answer([self.origin[e] for e in contracted], self.instance.value(contracted), found_by)

    @cached_property
    def paths(self) -> Paths:
        return Paths(self.instance, self.rounding)

    @cached_property
    def sufficient(self) -> np.ndarray:
        """As `required`, but whatever it allows is feasible."""
        return self.rounding.requirement(self.before, side=1) if self.rounding else self.required

    @cached_property
    def apart(self) -> np.ndarray:
        """Which two terminals the conditions keep out of one cluster."""
        conditions, matrix = self.instance.conditions, np.zeros((self.k, self.k), dtype=bool)
        kept = [v for v in conditions.keep if v < self.k]
        matrix[kept] = matrix[:, kept] = True
        for group in conditions.apart:
            members = [v for v in group if v < self.k]
            matrix[np.ix_(members, members)] = True
        np.fill_diagonal(matrix, False)
        return matrix

    def least_distance(self, s: int, t: int) -> int:
        """`required`, in the units of the lengths."""
        return int(self.required[s, t]) * (self.rounding.divisor if self.rounding else 1)

    @cached_property
    def edge_between(self) -> dict[tuple[int, int], int]:
        return {(u, v): e for u, around in enumerate(self.instance.adjacency) for v, e in around}


def terminals(instance: Instance, candidates: Sequence[int]) -> list[int]:
    """Under an affine tolerance a violated path stays violated without an uncontracted first edge, so only the ends
    of candidates matter. In the weak problem the rest of the path may be merged, so their neighbours matter too."""
    if not instance.problem.affine:
        return list(range(instance.n))
    ends = {v for e in candidates for v in instance.edges[e]}
    if instance.problem.weak:
        ends.update([w for v in ends for w, _ in instance.adjacency[v]])
    return sorted(ends)


def fits(paths: Paths, candidates: Sequence[int], strategy: Strategy) -> bool:
    """Whether a region for these candidates would fit in memory."""
    return len(terminals(paths.instance, candidates)) <= strategy.max_terminals // (1 if paths.fits_float else 3)


def region_of(paths: Paths, candidates: Sequence[int], vertices: Sequence[int], budget: Budget) -> Region:
    """The region on these vertices of the graph that `paths` searches."""
    whole = paths.instance
    first = terminals(whole, candidates)
    index = {v: i for i, v in enumerate(dict.fromkeys([*first, *vertices]))}
    origin = sorted({e for v in index for w, e in whole.adjacency[v] if w in index})
    edges = [(index[u], index[v]) for u, v in (whole.edges[e] for e in origin)]
    chosen = set(candidates)
    inside = [e for e, original in enumerate(origin) if original in chosen]
    conditions = whole.conditions and whole.conditions.within(index, {origin[e]: e for e in inside})
    instance = Instance(len(index), edges, [whole.lengths[e] for e in origin], whole.problem, conditions)
    before = paths.among(first, budget)
    rounding = paths.rounding
    required = rounding.requirement(before, side=-1) if rounding else required_distances(whole, before, budget)
    return Region(instance, whole, origin, list(index), inside, before, required, rounding)


def required_distances(instance: Instance, before: np.ndarray, budget: Budget) -> np.ndarray:
    """⌈φ(d)⌉, and at least 0, for each distance d."""
    tolerance = instance.problem.tolerance
    required = np.empty_like(before)
    for start in range(0, len(before), step := max(1, 50_000 // len(before))):
        budget.tick()
        d = before[start : start + step]
        if isinstance(tolerance, Affine):
            p, q, allowance = load_weights(tolerance)
            if max(p * (int(d.max()) + 1), allowance) >= 2**62:
                d = d.astype(object)
            required[start : start + step] = np.maximum(0, -((allowance - q * d) // p))
        else:
            distinct, position = np.unique(d, return_inverse=True)
            least = []
            for x in distinct.tolist():
                budget.tick()  # the caller's function may be slow
                least.append(-(-tolerance(x) // 1) if x else 0)
            required[start : start + step] = np.array(least, dtype=before.dtype)[position]
    # Verification checks this too. Here it spares a long search, and is left out where it would cost more than one.
    if isinstance(tolerance, Custom) and len(tolerance.seen) <= min(before.size, 50_000):
        tolerance.check_non_decreasing()
    return required
