"""Which edges of a large graph could lie inside a cluster, found by local searches under an affine tolerance."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from itertools import islice

from combinatorial.problem.instance import Instance, load_weights
from milp_contract.graphs.paths import Ball, Paths
from milp_contract.graphs.region import fits, region_of
from milp_contract.presolve.closure import closure
from milp_contract.presolve.probing import after_closing_edges
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps, in_steps
from milp_contract.runtime.strategy import Strategy

MAX_CLOSURE = 80  # vertices; an edge whose closure grows beyond this stays a candidate
MATRIX_SPEEDUP = 20  # roughly, of a step of scipy's searches over a step of ours
VERTICES_PER_SECOND = 500_000  # of ours


def candidate_components(instance: Instance) -> list[int]:
    """For each vertex, the first of those that short edges join it to.

    Unless the problem is weak, merged vertices are at most αβ apart, so each cluster lies in one such component.
    """
    return instance.clusters(short_edges(instance))


def short_edges(instance: Instance) -> list[int]:
    """Those of at most αβ. Where conditions bar some, a longer edge may be the only way to merge two near vertices."""
    _, q, allowance = load_weights(instance.problem.tolerance)
    widest, barred = allowance // q, instance.barred
    short = [e for e, length in enumerate(instance.lengths) if length <= widest]
    if not barred:
        return short
    before, short = instance.clusters(short), [e for e in short if e not in barred]
    after, near = instance.clusters(short), cache(lambda u: Ball(instance, u).within(widest))
    parted = (e for e, (u, v) in enumerate(instance.edges) if before[u] == before[v] and after[u] != after[v])
    return short + [e for e in parted if e not in barred and instance.edges[e][1] in near(instance.edges[e][0])]


class CandidateSearch:
    def __init__(self, paths: Paths, strategy: Strategy, matrix_speedup: float = MATRIX_SPEEDUP) -> None:
        self.paths, self.instance, self.candidates = paths, paths.instance, paths.instance.unbarred
        has_matrix = self.instance.problem.weak and fits(paths, self.candidates, strategy)
        self.most_work = self.instance.n * self.instance.m / matrix_speedup if has_matrix else math.inf

    def run(self, budget: Budget) -> Steps:
        """In the weak problem, close each edge by local searches. If they prove to cost more than a matrix of
        distances, finish with that."""
        instance, work = self.instance, 0.0
        failed = [e in instance.barred for e in range(instance.m)]
        searches = (_close_edges if instance.problem.weak else _measure_edges)(instance, failed, budget)
        for searched in in_steps(searches, VERTICES_PER_SECOND):
            yield searched
            if (work := work + searched * VERTICES_PER_SECOND) > self.most_work:
                break
        self.candidates = [e for e in self.candidates if not failed[e]]
        if work > self.most_work and self.candidates:
            region = region_of(self.paths, self.candidates, range(instance.n), budget)
            matrix = after_closing_edges(region, budget.share(0.5))
            self.candidates = [region.origin[e] for e in region.candidates if matrix[region.instance.edges[e]]]


def _measure_edges(instance: Instance, failed: list[bool], budget: Budget) -> Iterator[int]:
    """Mark the edges whose ends are more than αβ apart, and yield as `_close_edges` does."""
    (_, q, allowance), component = load_weights(instance.problem.tolerance), candidate_components(instance)
    for e, (u, v) in enumerate(instance.edges):
        if q * instance.lengths[e] > allowance and not failed[e]:
            failed[e] = True
            if component[u] == component[v]:
                budget.tick()
                failed[e] = q * (ball := Ball(instance, u)).distance(v) > allowance
                yield len(ball.reached)


def _close_edges(instance: Instance, failed: list[bool], budget: Budget) -> Iterator[int]:
    """Mark the edges that fail, and after each edge yield how many vertices were searched for it.

    An edge fails if its closure comes to hold everything, an edge that has failed, or two vertices very far apart.

    How far: some edge no longer than the graph's bottleneck leaves the cluster, and its outer end was at least half
    that distance from one of the two.
    """
    lengths, adjacency = instance.lengths, instance.adjacency
    p, q, allowance = load_weights(instance.problem.tolerance)
    widest = 2 * (p * _bottleneck(instance, budget) + allowance) // q

    def fails(u: int, v: int, balls: dict[int, Ball]) -> bool:
        def is_too_short(s: int, t: int, after: int) -> bool:
            return q * balls[s].distance(t) - p * after > allowance

        for t, _, _ in islice(closure(instance, u, v, is_too_short, budget), MAX_CLOSURE):
            if any(failed[e] for w, e in adjacency[t] if w in balls):
                return True
            if any(ball.distance(t) > widest for ball in balls.values()):
                return True
            balls[t] = Ball(instance, t)
        return len(balls) == instance.n

    for e in sorted(range(instance.m), key=lambda e: -lengths[e]):
        if q * lengths[e] > allowance and not failed[e]:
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
