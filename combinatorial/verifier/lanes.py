"""The greatest load from many sources at once, for a graph on which no search stays local.

Each vertex holds a row of distances, one lane for each source, and the processor relaxes a whole row in a few steps.
This is the method of Bellman and Ford, so any order of the vertices gives the right distances. Sources that lie close
together have nearly the same shortest paths, and then a few passes in the order of one of them are enough.
"""

import numpy as np

from combinatorial.common.compiling import kernel


@kernel
def relax(
    first: np.ndarray, head: np.ndarray, lengths: np.ndarray, order: np.ndarray, rows: np.ndarray, is_due: np.ndarray
) -> bool:
    """One pass outwards and one back, over the vertices whose rows have changed. Returns whether any was due."""
    was_due = False
    for step in range(2 * len(order)):
        v = order[min(step, 2 * len(order) - 1 - step)]
        if is_due[v]:
            is_due[v], was_due, here = False, True, rows[v]
            for arc in range(first[v], first[v + 1]):
                there, length, gains = rows[head[arc]], lengths[arc], False
                for lane in range(len(here)):
                    further = rows.dtype.type(here[lane] + length)  # numba would widen it, and halve the pace
                    gains |= further < there[lane]
                    there[lane] = min(there[lane], further)
                is_due[head[arc]] |= gains
    return was_due


@kernel
def bound_loads(
    before: np.ndarray, after: np.ndarray, point: np.ndarray, exempt: np.ndarray, loads: np.ndarray, bounds: np.ndarray
) -> None:
    """Find the greatest load from each lane's source s, and lower the bound on that from each vertex v.

    By the triangle inequality, the load from v to any t exceeds that from s by at most the distances between v and s,
    before and after. `exempt` has, for each lane, the point whose vertices do not count as t, or −1. It has to be the
    same for v. A vertex out of reach has load 0, and gets a bound that no load reaches.
    """
    for v in range(len(point)):
        for lane in range(len(loads)):
            loads[lane] = max(loads[lane], (before[v, lane] - after[v, lane]) * (point[v] != exempt[lane]))
    for v in range(len(point)):
        least = bounds[v]
        for lane in range(len(loads)):
            if exempt[lane] < 0 or exempt[lane] == point[v]:
                least = min(least, loads[lane] + before[v, lane] + after[v, lane])
        bounds[v] = least
