"""Which edges of a large graph could lie inside a cluster, found by local searches under an affine tolerance."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress

from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine
from milp_contract.graphs.paths import Ball, Paths
from milp_contract.graphs.region import fits, region_of
from milp_contract.presolve.probing import after_closing_edges
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.strategy import Strategy

MAX_CLOSURE = 80  # vertices; an edge whose closure grows beyond this stays a candidate


def candidate_components(instance: Instance, tolerance: Affine) -> list[int]:
    """For each vertex, the first of those that edges of at most αβ join it to.

    Unless the problem is weak, merged vertices are at most αβ apart, so each cluster lies in one such component.
    """
    return instance.clusters(short_edges(instance, tolerance))


def short_edges(instance: Instance, tolerance: Affine) -> list[int]:
    widest = int(tolerance.alpha * tolerance.beta)
    return [e for e, length in enumerate(instance.lengths) if length <= widest]


def candidates_of(instance: Instance, tolerance: Affine, strategy: Strategy, budget: Budget) -> list[int]:
    if instance.problem.weak:
        return _for_the_weak_problem(instance, tolerance, strategy, budget)
    widest, component = int(tolerance.alpha * tolerance.beta), candidate_components(instance, tolerance)
    candidates = []
    for e, (u, v) in enumerate(instance.edges):
        if component[u] == component[v]:
            budget.tick()
            if instance.lengths[e] <= widest or Ball(instance, u).distance(v) <= widest:
                candidates.append(e)
    return candidates


def _for_the_weak_problem(instance: Instance, tolerance: Affine, strategy: Strategy, budget: Budget) -> list[int]:
    """Close each edge by local searches. If they prove to cost more than a matrix of distances, finish with that."""
    paths, everything = Paths(instance), range(instance.m)
    most_work = instance.n * instance.m / strategy.matrix_speedup if fits(paths, everything, strategy) else math.inf
    failed, work = [False] * instance.m, 0
    with suppress(OutOfTime):  # the edges that were not reached stay candidates
        for searched in _close_edges(instance, tolerance, failed, budget.share(0.7)):
            if (work := work + searched) > most_work:
                break
    candidates = [e for e in everything if not failed[e]]
    if work <= most_work or not candidates:
        return candidates
    region = region_of(paths, candidates, range(instance.n), budget)
    matrix = after_closing_edges(region, budget.share(0.5))
    return [region.origin[e] for e in region.candidates if matrix[region.instance.edges[e]]]


def _close_edges(instance: Instance, tolerance: Affine, failed: list[bool], budget: Budget) -> Iterator[int]:
    """Mark the edges that fail, and after each edge yield how many vertices were searched for it.

    A cluster must take in each neighbour that it has brought too close. It fails if it comes to hold everything,
    an edge that has failed, or two vertices very far apart.

    How far: some edge no longer than the graph's bottleneck leaves the cluster, and its outer end was at least half
    that distance from one of the two.
    """
    lengths, adjacency = instance.lengths, instance.adjacency
    p, q, allowance = load_weights(tolerance)
    widest = 2 * (p * _bottleneck(instance, budget) + allowance) // q

    def fails(u: int, v: int, balls: dict[int, Ball]) -> bool:
        leaving: dict[int, int] = {}  # each neighbour of the cluster, with the shortest edge to it
        forced = [u, v]
        while forced and len(balls) < MAX_CLOSURE:
            for t in forced:
                budget.tick()
                if any(failed[e] for w, e in adjacency[t] if w in balls):
                    return True
                if any(ball.distance(t) > widest for ball in balls.values()):
                    return True
                balls[t] = Ball(instance, t)
                leaving.pop(t, None)
                for w, e in adjacency[t]:
                    if w not in balls:
                        leaving[w] = min(lengths[e], leaving.get(w, lengths[e]))
            budget.tick()
            forced = [
                t
                for t, length in leaving.items()
                if any(q * ball.distance(t) - p * length > allowance for ball in balls.values())
            ][:MAX_CLOSURE]
        return not leaving

    for e in sorted(range(instance.m), key=lambda e: -lengths[e]):
        if q * lengths[e] > allowance:
            balls: dict[int, Ball] = {}
            failed[e] = fails(*instance.edges[e], balls)
            yield sum(len(ball.reached) for ball in balls.values())


def _bottleneck(instance: Instance, budget: Budget) -> int:
    """The least length such that the edges up to it connect the graph."""

    def connects(longest: int) -> bool:
        budget.tick()
        return not any(instance.clusters(e for e, length in enumerate(instance.lengths) if length <= longest))

    distinct = sorted(set(instance.lengths))
    return distinct[bisect_left(distinct, True, key=connects)]
