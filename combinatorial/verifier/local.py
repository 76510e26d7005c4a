"""The search from one end of a contracted edge. It runs compiled on rounded lengths, and interpreted on exact ones."""

import heapq
from typing import Any, NamedTuple


class ArcLists(NamedTuple):
    """Lists of exact numbers, or arrays of rounded ones. The arcs that leave v are first[v] up to first[v + 1]."""

    first: Any
    head: Any
    before: Any  # of each arc, times α's denominator
    after: Any  # times its numerator
    point: Any  # the same for two vertices that the contraction merges
    weak: bool


def greatest_loads(graph: ArcLists, sources: Any, done: int, work: int, found: Any) -> int:
    """For more of the sources, until the work is spent, write (load, far end) of the worst path into `found`.

    It follows only paths whose prefixes have positive load, up to the last cluster. A second search, on the lengths
    before, runs just far enough to give the distances that the first asks for. Returns how many sources are done.
    """
    first, head, before, after, point, weak = graph
    n = len(point)
    was, now = [0] * n, [0] * n
    was_state, now_state = [0] * n, [0] * n  # `queued` or `settled` in the present source's searches
    while done < len(sources) and work > 0:
        source, queued, settled = sources[done], 2 * done + 1, 2 * done + 2
        old, new = [(0, source)], [(0, source)]
        while new:
            so_far, v = heapq.heappop(new)
            if now_state[v] == settled:
                continue
            now_state[v] = settled
            while was_state[v] != settled:
                distance, x = heapq.heappop(old)
                if was_state[x] != settled:
                    was_state[x], was[x], work = settled, distance, work - 1
                    for arc in range(first[x], first[x + 1]):
                        w, further = head[arc], distance + before[arc]
                        if was_state[w] < queued or further < was[w]:
                            was_state[w], was[w] = queued, further
                            heapq.heappush(old, (further, w))
            load, work = was[v] - so_far, work - 1
            if load > found[done][0] and not (weak and point[v] == point[source]):
                found[done][0], found[done][1] = load, v
            for arc in range(first[v], first[v + 1]):
                w, further = head[arc], so_far + after[arc]
                may_matter = point[w] == point[v] or (load > 0 and (weak or load + before[arc] > after[arc]))
                if may_matter and (now_state[w] < queued or further < now[w]) and now_state[w] != settled:
                    now_state[w], now[w] = queued, further
                    heapq.heappush(new, (further, w))
        done += 1
    return done
