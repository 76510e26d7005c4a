"""Whether a set of edges is a contraction, decided in integers by code that no model uses.

The worst pair is the one that falls furthest below the tolerance. For an affine tolerance that is the pair of
greatest load d/α − d_C.

A path's load is at most the sum of its parts' loads, so cutting off a prefix without positive load leaves a pair that
is at least as bad. Among the worst pairs there is thus one whose shortest path has positive load on every prefix, and
so starts with a contracted edge. The local searches look at such paths only. In the weak problem the rest of the path
must not be merged whole, as it would be exempt, so there this holds for the prefixes that end before the last cluster.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, islice, pairwise
from typing import Any

import networkx as nx
import numpy as np

from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Edge, Labelled, Weight, from_graph
from combinatorial.problem.rationals import Rational, spelled
from combinatorial.problem.tolerance import Affine, Custom, chosen_tolerance, load_weights
from combinatorial.verifier.distances import distance_rows, shortest_path
from combinatorial.verifier.loads import worst_by_local_searches

_Excess = tuple[Rational, int, int]  # by how much a pair falls short, and the pair
_NO_PATH = -1  # in place of a far end


@dataclass(frozen=True)
class Effort:
    """How a verification is carried out. None of this changes its verdict."""

    tick: Callable[[], None] = lambda: None  # called every so often; it may raise to give up
    threads: int = 1
    matrix_up_to: int = 80  # vertices; up to here, all distances at once cost less than setting up searches
    local_from: int = 400  # vertices; below this, whole rows of distances cost less than local searches
    ask_all_up_to: int = 1000  # distances; asking a tolerance function about each would show that it decreases


@dataclass(frozen=True)
class Violation:
    """Two vertices that a contraction brings too close. It prints as a sentence.

    Distances are exact, and in the units of the graph's lengths.

    Attributes
    ----------
    pair : tuple
        The two vertices.
    before : int or Fraction
        Their distance in the given graph.
    after : int or Fraction
        Their distance once the edges are contracted.
    required : int or Fraction
        The least distance that the tolerance allows them.
    path : list
        The vertices of a path between them, in the given graph, that is shortest after contracting.
    """

    pair: Edge
    before: Rational
    after: Rational
    required: Rational
    path: list[Hashable]

    def __str__(self) -> str:
        return (
            f"the distance between {self.pair[0]!r} and {self.pair[1]!r} falls from {spelled(self.before)} to "
            f"{spelled(self.after)}, below the required {spelled(self.required)}, along {self.path!r}"
        )


@dataclass(frozen=True)
class Report:
    """What ``verify`` found. It prints as one line.

    Attributes
    ----------
    feasible : bool
        Whether the edges are a contraction for the tolerance.
    value : int
        How many edges, or vertices, they save, feasible or not.
    worst : Violation or None
        The pair that falls furthest below the tolerance. ``None`` if the answer is feasible, or if its only fault is
        that a weak contraction merges a whole component.
    reason : str
        Why the answer is infeasible, or empty.
    """

    feasible: bool
    value: int
    worst: Violation | None = None
    reason: str = ""

    def __str__(self) -> str:
        return f"feasible, value {self.value}" if self.feasible else f"infeasible, value {self.value}: {self.reason}"


def verify(
    graph: nx.Graph,
    edges: Iterable[Any],
    alpha: object = None,
    beta: object = None,
    *,
    weak: bool = False,
    weight: Weight = ...,
    tolerance: Callable[[Fraction], Any] | None = None,
    objective: str = "edges",
) -> Report:
    """Check that contracting some edges keeps a tolerance, and count what it saves.

    Contracting an edge sets its length to 0, and no distance d may then fall below d/α − β. The check is in exact
    arithmetic, and equality is feasible. Numbers may be integers, ``Fraction``, ``Decimal``, text such as ``"4/3"``, or
    floats, which count as they print: ``0.1`` is 1/10.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph, which is never changed. Arcs, parallel edges and loops are read as a simple undirected
        graph with the shortest length for each pair.
    edges : iterable of tuple
        The edges to contract, as pairs of vertices in either order. Further items in a tuple are ignored.
    alpha : number, optional
        The factor α ≥ 1, by default 1. Give at least one of ``alpha`` and ``beta``, or else ``tolerance``.
    beta : number, optional
        The additive error β ≥ 0, in the units of the lengths, by default 0.
    weak : bool, optional
        Exempt the pairs that end up at distance 0. No component may then be merged whole. By default ``False``.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.
    tolerance : callable, optional
        In place of α and β, a non-decreasing function from a distance, which it gets as a ``Fraction``, to the least
        that it may become. It may not ask for more than the distance itself.
    objective : str, optional
        What the value counts. The default ``"edges"`` counts those contracted and the loops and parallel edges that
        vanish with them. The other choice is ``"vertices"``.

    Returns
    -------
    Report
        Whether the answer is ``feasible``, its ``value``, and the ``worst`` pair of an infeasible one.

    Raises
    ------
    InputError
        If a pair is no edge, a length is negative or missing, no tolerance is given, or an argument is out of range.

    Examples
    --------
    >>> print(mc.verify(nx.path_graph(4), [(0, 1)], alpha=1, beta=1))
    feasible, value 1
    >>> report = mc.verify(nx.path_graph(4), [(0, 1), (2, 3)], alpha=1, beta=1)
    >>> report.feasible, report.value, report.worst.pair
    (False, 2, (0, 3))
    >>> print(report.worst)
    the distance between 0 and 3 falls from 3 to 1, below the required 2, along [0, 1, 2, 3]
    """
    labelled = from_graph(graph, Problem(chosen_tolerance(alpha, beta, tolerance), weak, objective), weight)
    return report(labelled, labelled.indices(edges))


def report(labelled: Labelled, contracted: Sequence[int], effort: Effort = Effort()) -> Report:
    instance, labels = labelled.instance, labelled.labels
    after = list(instance.lengths)
    for e in contracted:
        after[e] = 0
    value = _saved(instance, set(contracted))
    if worst := max(_violations(instance, after, effort), key=lambda found: found[0], default=None):
        s, t = sorted(worst[1:])
        was, _ = shortest_path(instance, instance.lengths, s, t)
        now, path = shortest_path(instance, after, s, t)
        lengths = labelled.length(was), labelled.length(now), labelled.length(instance.problem.tolerance(was))
        violation = Violation((labels[s], labels[t]), *lengths, [labels[v] for v in path])
        return Report(False, value, violation, str(violation))
    if instance.problem.weak:
        collapsed = _with_positive_distance(instance, instance.lengths) - _with_positive_distance(instance, after)
        if collapsed:
            return Report(False, value, None, f"no distance is left in the component of {labels[min(collapsed)]!r}")
    return Report(True, value)


def _saved(instance: Instance, contracted: set[int]) -> int:
    """The value, counted apart from `Instance.value`, which the methods use."""
    if instance.is_forest():  # no loop or parallel edge can arise
        return len(contracted)
    cluster, adjacency, count = [-1] * instance.n, instance.adjacency, 0
    for start in range(instance.n):
        if cluster[start] < 0:
            cluster[start], members = count, [start]
            for v in members:
                for w, e in adjacency[v]:
                    if e in contracted and cluster[w] < 0:
                        cluster[w] = count
                        members.append(w)
            count += 1
    if instance.problem.objective == "vertices":
        return instance.n - count
    ends = ((cluster[u], cluster[v]) for u, v in instance.edges)
    return instance.m - len({a * count + b if a < b else b * count + a for a, b in ends if a != b})


def _with_positive_distance(instance: Instance, lengths: list[int]) -> set[int]:
    """The components in which some distance is positive."""
    if instance.is_forest():  # no detour can make up for a positive length
        positive = (instance.component[u] for u, _ in compress(instance.edges, lengths))
        return set(islice(positive, 1) if instance.component_count == 1 else positive)
    point = instance.clusters(e for e, length in enumerate(lengths) if not length)
    return {first for v, first in enumerate(instance.component) if point[v] != first}


def _violations(instance: Instance, after: list[int], effort: Effort) -> Iterator[_Excess]:
    """Some violated pairs, among them a worst one."""
    tolerance = instance.problem.tolerance
    if isinstance(tolerance, Custom):
        yield from _by_rows(instance, after, range(instance.n), effort)
        tolerance.check_non_decreasing()
    elif instance.is_forest():
        yield from _in_forest(instance, tolerance, after)
    else:
        ends = sorted({v for e, edge in enumerate(instance.edges) if after[e] < instance.lengths[e] for v in edge})
        if instance.n < effort.local_from:
            yield from _by_rows(instance, after, ends, effort)
        else:
            yield from worst_by_local_searches(instance, tolerance, after, ends, effort.tick, effort.threads)


def _by_rows(instance: Instance, after: list[int], sources: Sequence[int], effort: Effort) -> Iterator[_Excess]:
    """Compare each source with every vertex."""
    if not sources:
        return
    done, tolerance = 0, instance.problem.tolerance
    for was, now in _rows_before_and_after(instance, after, sources, effort):
        effort.tick()
        binding = np.flatnonzero((was > 0) & (now > 0) if instance.problem.weak else was > 0)
        if len(binding):
            pairs = was.ravel()[binding], now.ravel()[binding]
            excess, at = (
                _worst_load(tolerance, *pairs)
                if isinstance(tolerance, Affine)
                else _worst_shortfall(tolerance, *pairs, effort)
            )
            if excess > 0:
                row, t = divmod(int(binding[at]), instance.n)
                yield excess, sources[done + row], t
        done += len(was)


def _rows_before_and_after(
    instance: Instance, after: list[int], sources: Sequence[int], effort: Effort
) -> Iterable[tuple[np.ndarray, np.ndarray]]:
    """Blocks of the distances from the sources. Out of reach is −1."""
    n, far = instance.n, sum(instance.lengths) + 1
    if n > effort.matrix_up_to or far >= 2**62 or not instance.m:
        before = distance_rows(instance, instance.lengths, sources)
        return zip(before, distance_rows(instance, after, sources), strict=True)
    both, (u, v) = np.full((2, n, n), far, np.int32 if far < 2**30 else np.int64), np.array(instance.edges).T
    both[:, u, v] = both[:, v, u] = instance.lengths, after
    both.reshape(2, -1)[:, :: n + 1] = 0
    for via in range(n):  # Floyd and Warshall
        np.minimum(both, both[:, :, via, None] + both[:, None, via], out=both)
    both[both == far] = -1
    was, now = both[:, sources].astype(np.int64)
    return [(was, now)]


def _worst_load(tolerance: Affine, was: np.ndarray, now: np.ndarray) -> tuple[Rational, int]:
    p, q, limit = load_weights(tolerance)
    if p * (int(was.max()) + 1) >= 2**62:
        was, now = was.astype(object), now.astype(object)
    load = q * was - p * now
    return load.item(at := int(load.argmax())) - limit, at


def _worst_shortfall(tolerance: Custom, was: np.ndarray, now: np.ndarray, effort: Effort) -> tuple[Rational, int]:
    """The function does not decrease, so among many distances it is asked only where it could matter: a range is
    settled at once if its least new distance meets the requirement for its greatest old one."""
    distinct, position = np.unique(was, return_inverse=True)
    least = distinct.copy()
    np.minimum.at(least, position, now)
    ranges = [(0, len(distinct))] if len(distinct) > effort.ask_all_up_to else list(pairwise(range(len(distinct) + 1)))
    worst: tuple[Rational, int] = 0, 0
    while ranges:
        effort.tick()
        start, end = ranges.pop()
        if (excess := tolerance(int(distinct[end - 1])) - int(least[start:end].min())) > worst[0]:
            if end - start == 1:
                worst = excess, start
            else:
                ranges += [(start, middle := (start + end) // 2), (middle, end)]
    return worst[0], int(((position == worst[1]) & (now == least[worst[1]])).argmax())


def _in_forest(instance: Instance, tolerance: Affine, after: list[int]) -> Iterator[_Excess]:
    """One pass from the leaves, which meets each path at its highest vertex (the paper's Lemmas 4.1 and 4.3)."""
    p, q, limit = load_weights(tolerance)
    lengths, n = instance.lengths, instance.n
    # The greatest load of a path down from each vertex, and its far end: among all paths, and among those that the
    # tolerance binds. In the weak problem these are the paths that keep a positive length, and there may be none.
    load, end = [0] * n, list(range(n))
    binding, binding_end = [0] * n, [_NO_PATH] * n if instance.problem.weak else list(end)
    for child, parent, e in _plucked_leaves(instance):
        step = q * lengths[e] - p * after[e]
        up, up_end = load[child] + step, end[child]
        binding_up, binding_up_end = (up, up_end) if after[e] else (binding[child] + step, binding_end[child])
        if up + binding[parent] > limit and binding_end[parent] != _NO_PATH:
            yield up + binding[parent] - limit, up_end, binding_end[parent]
        if binding_up_end != _NO_PATH:
            if binding_up + load[parent] > limit:
                yield binding_up + load[parent] - limit, binding_up_end, end[parent]
            if binding_up > binding[parent] or binding_end[parent] == _NO_PATH:
                binding[parent], binding_end[parent] = binding_up, binding_up_end
        if up > load[parent]:
            load[parent], end[parent] = up, up_end


def _plucked_leaves(forest: Instance) -> Iterator[tuple[int, int, int]]:
    """Take leaves off until no edge is left: (leaf, its neighbour, their edge). The algorithms have their own order."""
    edges, degree, last_edge = forest.edges, [0] * forest.n, [0] * forest.n
    for e, (u, v) in enumerate(edges):
        degree[u] += 1
        degree[v] += 1
        last_edge[u] ^= e  # all others cancel out as they are taken off
        last_edge[v] ^= e
    for leaf in range(forest.n):
        while degree[leaf] == 1:
            u, v = edges[e := last_edge[leaf]]
            neighbour = v if u == leaf else u
            yield leaf, neighbour, e
            degree[leaf] = 0
            degree[neighbour] -= 1
            last_edge[neighbour] ^= e
            leaf = neighbour
