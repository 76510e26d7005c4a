"""The models' own exact check of a solution: the paths along which it breaks the tolerance."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence

import numpy as np

from combinatorial.problem.instance import Instance, load_weights
from milp_contract.graphs.paths import Ball
from milp_contract.graphs.region import Region
from milp_contract.runtime.budget import Budget

Path = tuple[list[int], list[int]]  # its vertices, and its contracted edges

SIFTED_FROM = 100  # sources


def violated_paths(region: Region, contracted: Sequence[int], most: int, budget: Budget) -> list[list[int]]:
    """Up to `most` violated paths that have no violated prefix, as vertices.

    None only if the region has none, or its rounding hides them.
    """
    found: list[list[int]] = []
    for sources, after, previous, violated in _too_close(region, contracted, region.required, budget):
        rows, targets = np.nonzero(violated)
        first = ~violated[rows, previous[rows, targets]]
        rows, targets = rows[first], targets[first]
        nearest = np.argsort(after[rows, targets], kind="stable")[: 20 * most]
        for row, target in zip(rows[nearest].tolist(), targets[nearest].tolist(), strict=True):
            path, source, step = [target], sources[row], previous[row]
            while path[-1] != source and (len(path) == 1 or not violated[row, path[-1]]):
                path.append(step.item(path[-1]))
            if path[-1] == source:
                found.append(path)
    return _minimal(found)[:most]


def _too_close(
    region: Region, contracted: Sequence[int], least: np.ndarray, budget: Budget
) -> Iterator[tuple[list[int], np.ndarray, np.ndarray, np.ndarray]]:
    """Some sources at a time: their new distances, each path's last step, and which distances are below `least`."""
    instance, k = region.instance, region.k
    lengths = list(instance.lengths)
    for e in contracted:
        lengths[e] = 0
    sources = sorted({v for e in contracted for v in instance.edges[e]}) if instance.problem.affine else list(range(k))
    if len(sources) >= SIFTED_FROM:
        sources = _sifted(region, sources, instance.clusters(contracted), lengths, least, budget)
    for block in region.paths.blocks(len(sources), budget):
        after, previous = region.paths.search(sources[block], lengths)
        is_below = np.zeros(after.shape, dtype=bool)
        is_below[:, :k] = _is_below(region, after, least[sources[block]])
        yield sources[block], after, previous, is_below


def _sifted(
    region: Region, sources: list[int], cluster: list[int], lengths: list[int], least: np.ndarray, budget: Budget
) -> list[int]:
    """Those that are too close to some terminal. A cluster's vertices have the same distances, and share a search."""
    members = defaultdict[int, list[int]](list)
    for source in sources:
        members[cluster[source]].append(source)
    groups, found = list(members.values()), list[int]()
    for block in region.paths.blocks(len(groups), budget):
        rows = region.paths.search([group[0] for group in groups[block]], lengths)[0]
        for group, after in zip(groups[block], rows, strict=True):
            found += np.compress(_is_below(region, after, least[group]).any(axis=1), group).tolist()
    return sorted(found)


def _is_below(region: Region, after: np.ndarray, least: np.ndarray) -> np.ndarray:
    after = after[..., : region.k]
    return (after < least) & (after > (0 if region.instance.problem.weak else -1))  # 0 is merged, −1 not connected here


def _minimal(paths: list[list[int]]) -> list[list[int]]:
    """Shortest first, without a path that passes through both ends of an earlier one."""
    kept = []
    partners: dict[int, set[int]] = {}
    for path in sorted(paths, key=len):
        if all(partners[v].isdisjoint(path) for v in path if v in partners):
            kept.append(path)
            partners.setdefault(path[0], set()).add(path[-1])
    return kept


def violated_outside(region: Region, contracted: Sequence[int], budget: Budget) -> list[Path]:
    """The violated paths that a region cannot see, as it is only a part of the graph or is rounded.

    Of the vertices it gives the two ends. All is numbered as in the region, and an end outside it is −1.
    """
    if region.instance.n == region.whole.n:
        in_doubt = _too_close(region, contracted, region.sufficient, budget) if region.rounding else ()
        if not any(is_below.any() for *_, is_below in in_doubt):
            return []
    edge_for = {region.origin[e]: e for e in contracted}
    vertex_for = {original: v for v, original in enumerate(region.vertices)}
    found: list[Path] = []
    for source in sorted({v for e in edge_for for v in region.whole.edges[e]}):
        budget.tick()
        for path, edges in violated_from(region.whole, edge_for, source)[:1]:
            found.append(([vertex_for.get(path[0], -1), vertex_for[source]], [edge_for[e] for e in edges]))
    return found


def violated_from(
    instance: Instance, contracted: Container[int], source: int, on_leaving: Callable[[int], object] = lambda v: None
) -> list[Path]:
    """Violated paths from one vertex, each listed from its far end. The tolerance is affine.

    A minimal violated path starts with a contracted edge, and has positive load on every prefix (in the weak problem,
    up to its last cluster). So the search stops where the load is not positive, and with α > 1 it stays local.
    """
    p, q, allowance = load_weights(instance.problem.tolerance)
    lengths, adjacency, weak = instance.lengths, instance.adjacency, instance.problem.weak
    ball, queue = Ball(instance, source), [(0, 0, source, source, -1)]
    came_by: dict[int, tuple[int, int]] = {}
    paths = []
    while queue:
        distance, hops, v, previous, e = heapq.heappop(queue)
        if v in came_by:
            continue
        came_by[v] = previous, e
        load = q * ball.distance(v) - p * distance
        if load > allowance and (distance or not weak):
            vertices = [v]
            while vertices[-1] != source:
                vertices.append(came_by[vertices[-1]][0])
            paths.append((vertices, [came_by[w][1] for w in vertices[:-1] if came_by[w][1] in contracted]))
        elif load > 0 or v == source or weak:
            on_leaving(v)
            for w, e in adjacency[v]:
                if w in came_by:
                    continue
                if e in contracted:
                    heapq.heappush(queue, (distance, hops + 1, w, v, e))
                elif load > (0 if weak else (p - q) * lengths[e]):  # what the edge takes off it at least
                    heapq.heappush(queue, (distance + lengths[e], hops + 1, w, v, e))
    return paths


def joined_apart(instance: Instance, contracted: Container[int]) -> list[Path]:
    """Contracted paths whose ends the conditions keep apart: from each vertex that has one, a shortest."""
    conditions, paths = instance.conditions, []
    for source in sorted({*conditions.keep, *conditions.groups_of}):
        came_by, reached = {source: (source, -1)}, [source]
        for v in reached:
            if v != source and conditions.separates(source, v):
                vertices = [v]
                while vertices[-1] != source:
                    vertices.append(came_by[vertices[-1]][0])
                paths.append((vertices, [came_by[w][1] for w in vertices[:-1]]))
                break
            onward = {w: (v, e) for w, e in instance.adjacency[v] if e in contracted and w not in came_by}
            came_by |= onward
            reached += onward
    return paths
