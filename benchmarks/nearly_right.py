"""A dozen algorithms with one subtle fault each. catching.py measures how soon `crosscheck` refutes them."""

import math
import operator
import random
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import networkx as nx

import combinatorial
import milp_contract as mc

Edges = list[tuple[Any, Any]]


def tree_recurrence(
    graph: nx.Graph,
    alpha: Any,
    beta: Any,
    *,
    sizes: int | None = None,
    fits: Callable[[Any, Any], bool] = operator.le,
    rounded: Callable[[Any], Any] = lambda load: load,
) -> Edges:
    """Right with its defaults. A table has, for each number of edges contracted below a vertex, the least load."""
    root = next(iter(graph))
    tables: dict[Any, dict[int, tuple[Any, Edges]]] = {v: {0: (0, [])} for v in graph}
    for parent, child in reversed(list(nx.bfs_edges(graph, root))):
        length, joined = graph[parent][child]["weight"], {}
        for size, (below, edges) in tables.pop(child).items():
            for taken, step in (([], length / alpha - length), ([(parent, child)], length / alpha)):
                load = rounded(max(0, below + step))
                for other_size, (other, other_edges) in tables[parent].items():
                    total, greatest = size + len(taken) + other_size, max(load, other)
                    if fits(load + other, beta) and (total not in joined or greatest < joined[total][0]):
                        joined[total] = greatest, edges + taken + other_edges
        tables[parent] = dict(sorted(joined.items(), reverse=True)[:sizes])
    return tables[root][max(tables[root])][1]


def truncated_table(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """Each table keeps its five largest sizes. If one runs empty, it starts again with them all."""
    try:
        return tree_recurrence(graph, alpha, beta, sizes=5)
    except ValueError:
        return tree_recurrence(graph, alpha, beta)


def float_loads(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    return tree_recurrence(graph, float(alpha), float(beta))


def epsilon(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """The usual repair of a float comparison."""
    return tree_recurrence(graph, float(alpha), float(beta) + 1e-9)


def rounded_loads(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """Loads are rounded up to multiples of 1/5040, which is exact for most α."""
    return tree_recurrence(graph, alpha, beta, rounded=lambda load: Fraction(math.ceil(load * 5040), 5040))


def skipped_tie(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """Equality is refused, but only for a load that takes more than six edges."""
    longest = max(length for *_, length in graph.edges(data="weight"))
    return tree_recurrence(
        graph, alpha, beta, fits=lambda load, most: load < most or load == most <= 6 * longest / alpha
    )


def float_cycle(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """The paper's algorithm for unit cycles, after α and β went through floats and were made fractions again."""
    return combinatorial.unit_cycle(graph, *(Fraction(float(number)).limit_denominator() for number in (alpha, beta)))


def cycle_opened(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """A long cycle is opened at its longest edge, unless that proves infeasible."""
    path = graph.copy()
    path.remove_edge(*max(graph.edges, key=lambda edge: graph.edges[edge]["weight"]))
    edges = combinatorial.weighted_tree(path, alpha, beta)
    is_long = graph.size("weight") > 8 * alpha * beta
    return edges if is_long and mc.verify(graph, edges, alpha, beta).feasible else _optimum(graph, alpha, beta)


def weak_truncated_front(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """The weak recurrence on trees, keeping for each size only the two best pairs of load and weak load."""
    root = next(iter(graph))
    fronts: dict[Any, list[tuple[Any, Any, Edges]]] = {v: [(0, -math.inf, [])] for v in graph}
    for parent, child in reversed(list(nx.bfs_edges(graph, root))):
        length, by_size = graph[parent][child]["weight"], {}
        kept, lost = length / alpha - length, length / alpha
        for load, weak, edges in fronts.pop(child):
            for up, weak_up, below in (
                (load + kept, load + kept, edges),
                (load + lost, weak + lost, [*edges, (parent, child)]),
            ):
                for other, other_weak, beside in fronts[parent]:
                    if max(up + other_weak, weak_up + other) <= beta:
                        pair = max(up, other), max(weak_up, other_weak)
                        by_size.setdefault(len(below) + len(beside), {})[pair] = below + beside
        fronts[parent] = [(*pair, answers[pair]) for answers in by_size.values() for pair in _undominated(answers)[:2]]
    return max((edges for *_, edges in fronts[root] if len(edges) < len(graph) - 1), key=len)


def weak_most_vertices(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """The better of the greedy answer and the one that saves the most vertices."""
    answers = [
        _optimum(graph, alpha, beta, weak=True, **way) for way in ({"method": "greedy"}, {"objective": "vertices"})
    ]
    return max(answers, key=lambda edges: mc.verify(graph, edges, alpha, beta, weak=True).value)


def near_pairs_only(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """Pairs that are further apart than eight longest edges are held only to what that distance requires."""
    reach = 8 * max(length for *_, length in graph.edges(data="weight"))
    return _optimum(graph, tolerance=lambda distance: min(distance, reach) / alpha - beta)


def greedy_restarts(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """Exact up to 12 edges. Beyond, the best of five greedy passes in nearly sorted orders, and the built-in one."""
    if len(graph.edges) <= 12:
        return _optimum(graph, alpha, beta)
    answers = [_optimum(graph, alpha, beta, method="greedy")]
    for _ in range(5):
        chosen: Edges = []
        for u, v, _ in sorted(graph.edges(data="weight"), key=lambda edge: edge[2] * random.uniform(1, 2)):
            chosen += [(u, v)] * mc.verify(graph, [*chosen, (u, v)], alpha, beta).feasible
        answers.append(chosen)
    return max(answers, key=lambda edges: mc.verify(graph, edges, alpha, beta).value)


def far_edges_dropped(graph: nx.Graph, alpha: Fraction, beta: Fraction) -> Edges:
    """An edge that is ten times as long as a detour changes no distance, so it is dropped. But it can be saved."""
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    useless = [(u, v) for u, v, length in graph.edges(data="weight") if length > 10 * distance[u][v]]
    return _optimum(nx.restricted_view(graph, [], useless), alpha, beta)


def _optimum(graph: nx.Graph, *tolerance: Fraction, **options: Any) -> Edges:
    """With a limit, as dropping an edge can leave an instance that is out of reach."""
    return mc.solve(graph, *tolerance, workers=1, time_limit=3, **options).edges


def _undominated(pairs: dict[tuple[Any, Any], Edges]) -> list[tuple[Any, Any]]:
    front: list[tuple[Any, Any]] = []
    for pair in sorted(pairs):
        if not front or pair[1] < front[-1][1]:
            front.append(pair)
    return front


# Each algorithm, with the keywords of `crosscheck` that say what it is for.
DOZEN: dict[Callable[..., Edges], dict[str, Any]] = {
    truncated_table: {"family": "tree"},
    float_loads: {"family": "tree"},
    epsilon: {"family": "tree"},
    rounded_loads: {"family": "tree"},
    skipped_tie: {"family": "tree"},
    float_cycle: {"family": "cycle", "unit": True},
    cycle_opened: {"family": "cycle"},
    weak_truncated_front: {"family": "tree", "weak": True},
    weak_most_vertices: {"family": "general", "weak": True},
    near_pairs_only: {"family": "general"},
    greedy_restarts: {"family": "general"},
    far_edges_dropped: {"family": "general"},
}
