"""What can be saved, and through which merges."""

from collections.abc import Callable, Iterator

from combinatorial.problem.instance import Instance
from milp_contract.graphs import bitsets
from milp_contract.presolve.probing import Mergeable, Pair
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge

Support = tuple[Pair, ...]  # one or two pairs; if all are merged, the edge or vertex is saved

MAX_SUPPORTS = 500_000


def savings(instance: Instance, mergeable: Mergeable, budget: Budget) -> list[list[Support]]:
    """For each edge or vertex that might be saved, its supports. An answer saves those with one that holds."""
    found, count = [], 0
    for supports in (_of_edges if instance.problem.objective == "edges" else _of_vertices)(instance, mergeable, budget):
        if supports:
            found.append(supports)
        if (count := count + len(supports)) > MAX_SUPPORTS:
            raise TooLarge
    return found


def _of_vertices(instance: Instance, mergeable: Mergeable, budget: Budget) -> Iterator[list[Support]]:
    """A vertex is saved if it is merged with an earlier one. Where no cycle can be contracted, that is one an edge."""
    if len(mergeable.edges) == instance.n - len(set(instance.clusters(mergeable.edges))):
        for e in mergeable.edges:
            yield [(ordered(*instance.edges[e]),)]
        return
    for v, partners in enumerate(mergeable.partners):
        budget.tick()
        yield [((u, v),) for u in bitsets.members(partners & (1 << v) - 1)]


def _of_edges(instance: Instance, mergeable: Mergeable, budget: Budget) -> Iterator[list[Support]]:
    """An edge uv is saved if u and v are merged, or else are merged with the ends a and b of an earlier edge.

    In the second case the two clusters differ, so u is joined to a without v or b, and likewise v to b.
    """
    partners, neighbours, k = mergeable.partners, mergeable.neighbours, len(mergeable.partners)

    def joined(s: int, t: int, avoiding: int) -> bool:
        if s == t or neighbours[s] >> t & 1:
            return True
        within = partners[s] & partners[t] & ~avoiding
        if neighbours[s] & neighbours[t] & within:
            return True
        return bool(neighbours[t] & within and bitsets.reach(neighbours, 1 << s, within, 1 << t) >> t & 1)

    def mates(v: int, avoiding: int) -> int:
        return partners[v] & ~(1 << avoiding) if v < k else 1 << v

    earlier = [0] * instance.n
    is_active = [bool(around) for around in neighbours] + [False] * (instance.n - k)
    edges = [(u, v) if is_active[u] else (v, u) for u, v in instance.edges if is_active[u] or is_active[v]]
    for u, v in budget.ticking(in_order(instance, edges, lambda u, v: neighbours[u] >> v & 1), every=8):
        supports: list[Support] = [(ordered(u, v),)] if neighbours[u] >> v & 1 else []
        for_u, for_v = mates(u, v) & ~(1 << u), mates(v, u) & ~(1 << v)
        for s, t, ends in (u, v, for_u & earlier[v]), (v, u, for_v & earlier[u]):
            if ends:
                supports += [(ordered(s, a),) for a in bitsets.members(ends) if joined(s, a, 1 << t)]
        if for_v := for_v & ~earlier[u]:  # a merge that is a support by itself needs no second
            for a in bitsets.members(for_u & ~earlier[v]):
                if not (ends := earlier[a] & for_v):
                    continue
                for b in bitsets.members(ends):
                    if joined(u, a, 1 << v | 1 << b) and joined(v, b, 1 << u | 1 << a):
                        supports.append(tuple(sorted((ordered(u, a), ordered(v, b)))))
        earlier[u] |= 1 << v
        earlier[v] |= 1 << u
        yield supports


def in_order(instance: Instance, edges: list[Pair], can_contract: Callable[[int, int], int]) -> list[Pair]:
    """Any order is right. Proofs come several times sooner with the edges that cannot be contracted first, and those
    of the busiest vertices last."""
    rank = [len(around) * instance.n + v for v, around in enumerate(instance.adjacency)]

    def key(ends: Pair) -> tuple[int, int, int]:
        a, b, is_candidate = rank[ends[0]], rank[ends[1]], can_contract(*ends)
        return (is_candidate, a, b) if a > b else (is_candidate, b, a)

    return sorted(edges, key=key)


def ordered(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)
