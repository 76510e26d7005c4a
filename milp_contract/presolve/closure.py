"""The weak closure, by local steps: what else a cluster must hold once two vertices are merged."""

from collections.abc import Callable, Iterator

from combinatorial.problem.instance import Instance
from milp_contract.runtime.budget import Budget

IsTooShort = Callable[[int, int, int], bool]  # whether two vertices may not come within this distance


def closure(
    instance: Instance, u: int, v: int, is_too_short: IsTooShort, budget: Budget
) -> Iterator[tuple[int, int, int]]:
    """A pair that is too close can only be mended by merging it, so a cluster must take in each neighbour that is too
    near to a member. Yields each vertex with that member and its own neighbour in the cluster, from u and v on."""
    members: dict[int, None] = {}
    leaving: dict[int, tuple[int, int]] = {}  # each neighbour, with its shortest edge's length and inner end
    forced = [u, v]
    yield from ((w, u, u) for w in forced)
    while forced:
        for t in forced:
            members[t] = None
            leaving.pop(t, None)
            for w, e in instance.adjacency[t]:
                if w not in members:
                    leaving[w] = min(leaving.get(w, (instance.lengths[e], t)), (instance.lengths[e], t))
        forced = []
        for w, (length, inner) in leaving.items():
            budget.tick()
            if (s := next((s for s in members if not length or is_too_short(s, w, length)), None)) is not None:
                forced.append(w)
                yield w, s, inner
