"""All path rows at once, as clauses, where the lengths are few enough.

A state is a binary that says that some path reaches a vertex with at least a given load. It follows from a neighbour's
state, and their edge if that is contracted. Only states of positive load are needed, since a minimal violated path has
no others; with unit lengths that is about β states for each vertex. The engine then learns across all paths in one
search, where rows on demand would restart it many times.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from combinatorial.problem.instance import load_weights
from milp_contract.graphs.region import Region
from milp_contract.models.cuts import CutsModel
from milp_contract.runtime.budget import Budget

State = tuple[int, int]  # a vertex and a load
Step = tuple[State | None, tuple[int, ...]]  # from a state or from a path's start, unless one of the literals holds
StepsInto = dict[State | None, list[Step]]  # those into each state, and under None those that end in a violation

STEPS_PER_ARC = 3  # and terminal; with more, the clauses slow an engine more than they help it
STEPS_PER_LANDMARK = 40  # and arc
MAX_STEPS = 400_000
LANDMARKS_PER_TERMINAL = 0.4  # with more, they share too little
MOST_COMPARISONS = 10**8  # of pairs, in the search for landmarks


def unfold(model: CutsModel, budget: Budget) -> bool:
    """Add the clauses, unless they would be too many. Returns whether they were added."""
    region = model.region
    if not model.instance.problem.affine or region.rounding:
        return False
    most_steps = min(MAX_STEPS, STEPS_PER_ARC * 2 * model.instance.m * region.k)
    searches = _by_landmarks(model, most_steps, budget) or _by_sources(model, most_steps, budget)
    for steps in searches:
        budget.tick()
        _add_clauses(model, steps)
    return bool(searches)


def _by_landmarks(model: CutsModel, most_steps: int, budget: Budget) -> list[StepsInto]:
    """With f the distance from a landmark, f(t) − f(s) ≤ d(s,t). So a path's load is at least what it comes to with f
    in place of d, and that adds up edge by edge, whatever the source. All sources then share one set of states."""
    region, searches = model.region, list[StepsInto]()
    if model.instance.problem.weak or model.instance.n < region.whole.n:
        return []  # a waiver depends on the source, and a part of the graph may have longer distances
    most_landmarks = max(2, min(LANDMARKS_PER_TERMINAL * region.k, MOST_COMPARISONS / region.k**2))
    for landmark in _landmarks(region):
        budget.tick()
        allowed = min(most_steps, STEPS_PER_LANDMARK * 2 * model.instance.m)
        if len(searches) >= most_landmarks or (steps := _steps_away_from(model, landmark, allowed)) is None:
            return []
        searches.append(steps)
        most_steps -= _count(steps)
    return searches


def _landmarks(region: Region) -> Iterator[int]:
    """Until each pair that could be violated lies on a shortest path from one. Two corners do for a grid."""
    distances, is_left = region.before, region.required > 0
    while is_left.any():
        farthest = divmod(int(np.where(is_left, distances, 0).argmax()), region.k)
        left_by = {end: is_left & (abs(distances[end, :, None] - distances[end]) < distances) for end in farthest}
        yield (landmark := min(left_by, key=lambda end: left_by[end].sum()))
        is_left = left_by[landmark]


def _steps_away_from(model: CutsModel, landmark: int, most_steps: int) -> StepsInto | None:
    f, (p, q, allowance) = _distances_from(model, landmark), load_weights(model.instance.problem.tolerance)
    steps: StepsInto = defaultdict(list)
    states = [(v, 0) for v in range(model.region.k)]
    for v, load in states:
        for w, length, unless in _moves(model, v):
            if (after := load + q * (f[w] - f[v]) - p * length) <= 0:
                continue
            target = (w, after) if after <= allowance else None
            if target and target not in steps:
                states.append(target)
            steps[target].append(((v, load) if load else None, unless))
            if (most_steps := most_steps - 1) < 0:
                return None
    for lower, higher in pairwise(sorted(filter(None, steps))):
        if lower[0] == higher[0]:
            steps[lower].append((higher, ()))
    return steps


def _by_sources(model: CutsModel, most_steps: int, budget: Budget) -> list[StepsInto]:
    searches, count, k = [], 0, model.region.k
    for source in range(k):
        budget.tick()
        allowed = min(most_steps, most_steps * (3 * source // 2 + 4) // k)  # give up as soon as the total is in sight
        if (steps := _steps_from(model, source, allowed - count)) is None:
            return []
        searches.append(steps)
        count += _count(steps)
    return searches


def _steps_from(model: CutsModel, source: int, most_steps: int) -> StepsInto | None:
    """A path starts at any vertex that is merged with the source."""
    k, weak, (p, q, _) = model.region.k, model.instance.problem.weak, load_weights(model.instance.problem.tolerance)
    before, required = _distances_from(model, source), model.region.required[source].tolist()
    merged = {v: model.merged[source, v] for v in range(k) if (source, v) in model.merged}
    steps: StepsInto = defaultdict(list)
    ends = [(v, 0) for v in merged]  # of paths, with their lengths
    for v, so_far in ends:
        state, start = (None, (~merged[v],)) if v in merged and not so_far else ((v, q * before[v] - p * so_far), ())
        for w, length, unless in _moves(model, v):
            after = so_far + length
            if (load := q * before[w] - p * after) <= 0 or (not after and w in merged):
                continue
            if w < k and after < required[w]:
                if weak or source < w:  # the other end's search finds the same path
                    steps[None].append((state, start + unless + ((merged[w],) if weak and w in merged else ())))
                continue
            if (w, load) not in steps:
                ends.append((w, after))
            steps[w, load].append((state, start + unless))
            if (most_steps := most_steps - 1) < 0:
                return None
    return steps


def _moves(model: CutsModel, v: int) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """To a neighbour, at the edge's length, or at none unless it is not contracted."""
    for w, e in model.instance.adjacency[v]:
        yield w, model.instance.lengths[e], ()
        if e in model.contract:
            yield w, 0, (~model.contract[e],)


def _distances_from(model: CutsModel, v: int) -> list[int]:
    return model.region.paths.search([v], model.instance.lengths)[0][0].tolist()


def _count(steps: StepsInto) -> int:
    return sum(len(some) for target, some in steps.items() if target)


def _add_clauses(model: CutsModel, steps: StepsInto) -> None:
    """Work back from the violations, so that a state which leads to none gets no variable."""
    variables: dict[State | None, int] = {}
    waiting: list[State | None] = [None]
    for target in waiting:
        for state, unless in steps[target]:
            if state and state not in variables:
                variables[state] = model.program.binary()
                waiting.append(state)
            premise, conclusion = [~variables[state]] if state else [], [variables[target]] if target else []
            model.program.any_of(*premise, *unless, *conclusion)
