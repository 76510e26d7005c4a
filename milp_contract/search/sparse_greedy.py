"""A feasible answer for a group that is too large for a matrix of distances."""

import heapq

from combinatorial.instance import Instance
from combinatorial.tolerance import Affine
from milp_contract.core.budget import Budget
from milp_contract.core.region import Ball, integer_form

MAX_SEARCH = 1000  # vertices


def sparse_greedy(instance: Instance, tolerance: Affine, candidates: list[int], budget: Budget) -> list[int]:
    """Shortest first, take an edge if its load and the greatest loads at its two ends add up to no more than β.

    No load exceeds the total length contracted, over α, which settles the first few edges without a search.
    """
    p, q, allowance = integer_form(tolerance)
    after, total = list(instance.lengths), 0

    def load_at(source: int, most: int) -> int:
        """The greatest load of a path from the source, or some number above `most`."""
        ball, settled, queue, greatest = Ball(instance, source), set(), [(0, source)], 0
        while queue and greatest <= most:
            distance, v = heapq.heappop(queue)
            if v not in settled:
                settled.add(v)
                if len(settled) > MAX_SEARCH:
                    return most + 1
                greatest = max(greatest, load := q * ball.distance(v) - p * distance)
                if load + allowance > greatest:  # the rest of a path adds at most β
                    for w, e in instance.adjacency[v]:
                        heapq.heappush(queue, (distance + after[e], w))
        return greatest

    contracted = []
    for e in sorted(candidates, key=instance.lengths.__getitem__):
        (u, v), room = instance.edges[e], allowance - q * instance.lengths[e]
        if room < 0 or not budget.seconds_left() or (p == q and total > room):  # with α = 1 no search is local
            break
        if total <= room or ((at_u := load_at(u, room)) <= room and load_at(v, room - at_u) <= room - at_u):
            contracted.append(e)
            after[e], total = 0, total + q * instance.lengths[e]
    return [] if instance.weak and not any(instance.clusters(contracted)) else contracted
