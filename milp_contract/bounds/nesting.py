"""Nested parts of a graph, each of which holds together along short edges."""

from collections import defaultdict
from collections.abc import Sequence

from combinatorial.problem.instance import Instance
from milp_contract.runtime.budget import Budget

IDLE_SIZE = 0.15  # of a vertex that cannot be merged, where any other counts 1


def nested_parts(instance: Instance, active: Sequence[bool], scale: int, budget: Budget) -> list[list[int]]:
    """For the sizes 2, 4, 8 and so on up to the whole graph, each vertex's part. `scale` is a length that is short.

    Each level joins parts of the one before, the most closely tied first, while they stay within its size.
    """
    size = [1.0 if is_active else IDLE_SIZE for is_active in active]
    strengths = ((scale / (scale + 2 * length)) ** 2 for length in instance.lengths)
    ties = dict(zip(instance.edges, strengths, strict=True))
    leader, part = list(range(instance.n)), list(range(instance.n))

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    levels: list[list[int]] = []
    while ties:
        budget.tick()
        for pair in sorted(ties, key=lambda pair: -ties[pair] / (size[pair[0]] * size[pair[1]]) ** 0.5):
            a, b = map(find, pair)
            if a != b and size[a] + size[b] <= 2 << len(levels):
                leader[b], size[a] = a, size[a] + size[b]
        levels.append(part := list(map(find, part)))
        joined: dict[tuple[int, int], float] = defaultdict(float)
        for (u, v), strength in ties.items():
            if (a := part[u]) != (b := part[v]):
                joined[min(a, b), max(a, b)] += strength
        ties = joined
    return levels
