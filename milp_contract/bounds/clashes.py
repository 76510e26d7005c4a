"""The violated paths of an answer on a large graph, kept up to date as the answer changes here and there.

A minimal violated path starts with a contracted edge, and has positive load on every prefix (in the weak problem, up
to its last cluster). So a search from each end of a contracted edge may stop where the load is not positive, and with
α > 1 it stays local. It is repeated only when an edge that it looked at has changed.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable

from combinatorial.instance import Instance
from combinatorial.tolerance import Affine
from milp_contract.core.budget import Budget
from milp_contract.core.region import Ball, integer_form

Path = tuple[list[int], list[int]]  # its vertices, and its contracted edges


class Watch:
    def __init__(self, instance: Instance, tolerance: Affine) -> None:
        self.instance, self.form = instance, integer_form(tolerance)
        self.contracted: set[int] = set()
        self.after = list(instance.lengths)
        self.watchers: dict[int, set[int]] = defaultdict(set)  # for each vertex, the sources whose search left it
        self.stale: set[int] = set()
        self.found: dict[int, list[Path]] = {}

    def violated_paths(self, contracted: Iterable[int], budget: Budget) -> list[Path]:
        """Some violated paths; none only if the tolerance is kept."""
        contracted = set(contracted)
        for e in contracted ^ self.contracted:
            self.after[e] = 0 if e in contracted else self.instance.lengths[e]
            for v in self.instance.edges[e]:
                self.stale |= self.watchers.pop(v, set()) | {v}
        self.contracted = contracted
        for source in sorted(self.stale):
            budget.tick()
            self.found[source] = self._search(source)
            self.stale.remove(source)
        return [path for source in sorted(self.found) for path in self.found[source]]

    def _search(self, source: int) -> list[Path]:
        (p, q, allowance), after, adjacency = self.form, self.after, self.instance.adjacency
        ball, queue = Ball(self.instance, source), [(0, 0, source, source, -1)]
        came_by: dict[int, tuple[int, int]] = {}
        paths = []
        while queue:
            distance, hops, v, previous, e = heapq.heappop(queue)
            if v in came_by:
                continue
            came_by[v] = previous, e
            load = q * ball.distance(v) - p * distance
            if load > allowance and (distance or not self.instance.weak):
                paths.append(self._path_to(v, came_by))
            elif load > 0 or v == source or self.instance.weak:
                self.watchers[v].add(source)
                for w, e in adjacency[v]:
                    if w not in came_by and (load > 0 or not after[e]):
                        heapq.heappush(queue, (distance + after[e], hops + 1, w, v, e))
        return paths

    def _path_to(self, v: int, came_by: dict[int, tuple[int, int]]) -> Path:
        vertices, edges = [v], []
        while (step := came_by[vertices[-1]])[1] >= 0:
            vertices.append(step[0])
            edges.append(step[1])
        return vertices, [e for e in edges if not self.after[e]]
