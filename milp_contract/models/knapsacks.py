"""Path rows as knapsacks: how they are made small and made to count, and which of them a cycle needs."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from milp_contract.graphs.region import Region

MAX_CYCLE = 300  # vertices; a longer cycle gets all its rows on demand, like any graph
ARCS_PER_VERTEX = 3


@dataclass(frozen=True)
class Knapsack:
    """Σ weight·variable ≤ slack, for binary variables."""

    weights: tuple[tuple[int, int], ...]  # (variable, weight), lightest first
    slack: int

    @classmethod
    def of(cls, weights: dict[int, int], slack: int) -> Knapsack:
        """A weight above the slack says no more than slack + 1."""
        clipped = ((x, min(weight, slack + 1)) for x, weight in weights.items() if weight)
        return cls(tuple(sorted(clipped, key=lambda item: item[::-1])), slack)

    @property
    def excess(self) -> int:
        return sum(weight for _, weight in self.weights) - self.slack

    def rounded(self, largest: int) -> Knapsack:
        """Dividing both sides and rounding down keeps every solution, since the left side is an integer."""
        divisor = (self.excess + self.slack) // largest + 1
        return Knapsack.of({x: weight // divisor for x, weight in self.weights}, self.slack // divisor)

    def counts(self) -> Iterator[Knapsack]:
        """Of the items from some weight up, no more fit than the number of their lightest that do.

        One such row is given for the largest set, and one where the weights at least double.
        """
        sums = [0, *accumulate(weight for _, weight in self.weights)]
        for start, (_, weight) in enumerate(self.weights):
            if not start or weight >= 2 * self.weights[start - 1][1]:
                fitting = bisect_right(sums, sums[start] + self.slack) - 1 - start
                yield Knapsack.of({x: 1 for x, _ in self.weights[start:]}, fitting)


def arcs_of_cycle(region: Region) -> Iterator[list[int]]:
    """If the region is a cycle, the paths from each vertex that must keep the greatest share of their length.

    These few bound as well as all would. One is left out if a longer one has no more slack, and so implies it.
    """
    instance, n = region.instance, region.instance.n
    if n > MAX_CYCLE or any(len(around) != 2 for around in instance.adjacency):
        return
    order, steps = [0], [-1]
    for _ in range(2 * n):
        v, e = next(arc for arc in instance.adjacency[order[-1]] if arc[1] != steps[-1])
        order.append(v)
        steps.append(e)
    position = [0, *accumulate(instance.lengths[e] for e in steps[1:])]

    # For the arc of `size` edges from each start: the least slack of it and of any longer arc around it.
    least = [position[n]] * n
    shares: list[list[tuple[float, int]]] = [[] for _ in range(n)]
    for size in range(n - 1, 1, -1):
        around = [min(least[start], least[start - 1]) for start in range(n)]
        least = list(around)
        for start in range(n):
            s, t = order[start], order[start + size]
            if max(s, t) < region.k and (required := region.least_distance(s, t)):
                slack = position[start + size] - position[start] - required
                if slack < around[start]:
                    least[start] = slack
                    shares[start].append((required / (required + slack), size))
    for start in range(n):
        for _, size in sorted(shares[start])[-ARCS_PER_VERTEX:]:
            yield order[start : start + size + 1]
