"""Cut an instance into connected parts with positive lengths, which is all that a method has to solve.

Contracting an edge of length zero changes no distance and raises the value, so all are contracted first. Only where
that might break a condition do they stay, and `lifted` then gives them a length that is too small to matter.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine


@dataclass(frozen=True)
class Part:
    instance: Instance
    origin: list[int]  # for each of its edges, the edge of the whole
    vertices: list[int]  # likewise


def split(instance: Instance) -> tuple[list[int], list[Part]]:
    """The edges of length zero that every optimum contracts, and the components that have an edge after that."""
    zero = _free_edges(instance)
    if instance.m and not zero and not any(instance.component):
        return [], [Part(_posed(instance), list(range(instance.m)), list(range(instance.n)))]
    by_component: dict[int, dict[tuple[int, int], int]] = {}
    cluster, merged = instance.clusters(zero), defaultdict(list)
    for ends, e in instance.remaining_edges(cluster).items():
        by_component.setdefault(instance.component[ends[0]], {})[ends] = e
    for e in instance.conditions.merge:
        merged[frozenset(cluster[v] for v in instance.edges[e])].append(e)
    parts = []
    for remaining in by_component.values():
        index = {v: i for i, v in enumerate(sorted({v for ends in remaining for v in ends}))}
        edges = [(index[u], index[v]) for u, v in remaining]
        lengths = [instance.lengths[e] for e in remaining.values()]
        if conditions := instance.conditions:  # a vertex that matters to them is a cluster by itself
            stand_ins = {e: i for i, ends in enumerate(remaining) for e in merged.get(frozenset(ends), ())}
            conditions = conditions.within(index, stand_ins)
        part = Instance(len(index), edges, lengths, instance.problem, conditions)
        parts.append(Part(_posed(part), list(remaining.values()), list(index)))
    return zero, parts


def _free_edges(instance: Instance) -> list[int]:
    """An edge of length zero could join two of a group from anywhere in their component."""
    zero = _zeros(instance)
    if not (zero and instance.conditions):
        return zero
    component, shared = instance.component, set()
    for group in instance.conditions.apart:
        homes = sorted(component[v] for v in group)
        shared |= {home for home, following in pairwise(homes) if home == following}
    return [e for e in zero if e not in instance.barred and component[instance.edges[e][0]] not in shared]


def _posed(part: Instance) -> Instance:
    """A part with no positive distance has none to keep, so the weak problem asks nothing of it."""
    if part.problem.weak and part.conditions and not any(part.clusters(_zeros(part))):
        return replace(part, problem=replace(part.problem, weak=False))
    return part


def _zeros(instance: Instance) -> list[int]:
    return [e for e, length in enumerate(instance.lengths) if not length]


def lifted(instance: Instance) -> Instance:
    """With positive lengths and the same answers. In the weak problem it has fewer, as it exempts fewer pairs.

    Each of the z zeros becomes 1, and the other lengths are multiplied by k. A distance d then lies from kd to kd + z,
    and k is so large that the tolerance can tell d from that.
    """
    zeros, tolerance = instance.lengths.count(0), instance.problem.tolerance
    if not zeros:
        return instance
    if isinstance(tolerance, Affine):
        p, q, allowance = load_weights(tolerance)
        k = (p + q) * zeros + 1
        problem = replace(instance.problem, tolerance=Affine(tolerance.alpha, Fraction(k * allowance + q * zeros, p)))
    else:
        k = zeros + 1
        problem = replace(instance.problem, tolerance=lambda d: k * math.ceil(tolerance(d // k)) if d >= k else 0)
    return replace(instance, lengths=[k * length or 1 for length in instance.lengths], problem=problem)
