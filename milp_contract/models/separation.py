"""The models' own exact check of a candidate: the paths along which it breaks the tolerance."""

from collections.abc import Sequence

import numpy as np

from combinatorial.tolerance import Affine
from milp_contract.core.budget import Budget
from milp_contract.core.region import Region


def violated_paths(region: Region, contracted: Sequence[int], most: int, budget: Budget) -> list[list[int]]:
    """Up to `most` violated paths that have no violated prefix, as vertices; none only if the tolerance is kept."""
    instance, k = region.instance, region.k
    lengths = list(instance.lengths)
    for e in contracted:
        lengths[e] = 0
    if isinstance(instance.tolerance, Affine):
        sources = sorted({v for e in contracted for v in instance.edges[e]})
    else:
        sources = list(range(k))
    found: list[list[int]] = []
    for block in region.paths.blocks(len(sources), budget):
        after, previous = region.paths.search(sources[block], lengths)
        violated = np.zeros(after.shape, dtype=bool)
        violated[:, :k] = (after[:, :k] < region.required[sources[block]]) & (after[:, :k] >= instance.weak)
        rows, targets = np.nonzero(violated)
        first = ~violated[rows, previous[rows, targets]]
        rows, targets = rows[first], targets[first]
        nearest = np.argsort(after[rows, targets], kind="stable")[: 20 * most]
        for row, target in zip(rows[nearest].tolist(), targets[nearest].tolist(), strict=True):
            path, source, step = [target], sources[block.start + row], previous[row]
            while path[-1] != source and (len(path) == 1 or not violated[row, path[-1]]):
                path.append(step.item(path[-1]))
            if path[-1] == source:
                found.append(path)
    return _minimal(found)[:most]


def _minimal(paths: list[list[int]]) -> list[list[int]]:
    """Shortest first, without a path that passes through both ends of an earlier one."""
    kept = []
    partners: dict[int, set[int]] = {}
    for path in sorted(paths, key=len):
        if all(partners[v].isdisjoint(path) for v in path if v in partners):
            kept.append(path)
            partners.setdefault(path[0], set()).add(path[-1])
    return kept
