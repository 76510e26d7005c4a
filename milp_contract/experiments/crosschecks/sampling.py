"""Random cases of a family: graphs of many shapes, lengths of many spreads, and tolerances taken from the graph."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Hashable
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise

import networkx as nx

from combinatorial import families
from combinatorial.problem.rationals import Rational, exact
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.harness.cases import Case, Given, in_order

ALPHAS = tuple(map(Fraction, ("1", "1", "1", "11/10", "5/4", "4/3", "3/2", "2", "2", "5/2", "3", "5")))
NUDGES = tuple(map(Fraction, ("0", "0", "0", "0", "1/1000", "-1/2")))  # at a tie, just short of it, or past it
TOLERANCES_PER_FILE = 40

SPREADS: tuple[Callable[[random.Random], int], ...] = (
    lambda draw: 1,
    lambda draw: draw.randint(1, 3),
    lambda draw: draw.randint(1, 10),
    lambda draw: draw.randint(1, 100),
    lambda draw: draw.randint(5, 10),  # nearly equal, so that any edge can take another's place
    lambda draw: draw.randint(50, 100),
    lambda draw: draw.randint(*draw.choice([(1, 3), (10, 100)])),
    lambda draw: round(1000 ** draw.random()),
)
WIDEST_SHARE = 0.4  # of general graphs get the last spread besides, as then many edges are no shortest paths
DIVISORS = (1, 1, 1, 1, 1, 1, 1, 1, 3, 10)  # of all lengths, so that some graphs have fractions
LOCAL_SHARE = 0.4  # of the tolerances come from a short path, and the others from one across the graph
MULTIPLICATIVE_SHARE = 0.3  # of the weak cases have β = 0
SMALLEST_GRID = 7  # edges


def random_case(family: Family, edges: int, draw: random.Random) -> Case:
    """With at least three edges. Some tolerances bind between near vertices, and some across the graph."""
    graph = in_order(_shape(family.shape, edges, draw))
    for _, attributes in graph.nodes(data=True):
        attributes.clear()  # a grid's coordinates would not fit the graphs that it is changed into
    spread, divisor = (SPREADS[0], 1) if family.unit else (draw.choice(SPREADS), draw.choice(DIVISORS))
    if family.shape == "general" and not family.unit and draw.random() < WIDEST_SHARE:
        spread = SPREADS[-1]
    for *_, data in graph.edges(data=True):
        data["weight"] = exact(Fraction(spread(draw), divisor), "a length")
    return with_random_tolerance(family, graph, draw, is_local=draw.random() < LOCAL_SHARE)


def file_cases(family: Family, file: Given, weak: bool | None, draw: random.Random) -> list[Case]:
    """The file at its own tolerance, if it has one, and then at others."""
    own = file.case(family.alpha, family.beta, weak, family.objective)
    family = replace(family, weak=bool(file.weak if weak is None else weak))
    others = [with_random_tolerance(family, file.graph, draw, is_local=True) for _ in range(TOLERANCES_PER_FILE)]
    return list({(case.alpha, case.beta): case for case in [own, *others] if case}.values())


def with_random_tolerance(family: Family, graph: nx.Graph, draw: random.Random, *, is_local: bool) -> Case:
    """One that a shortest path meets exactly, or nearly, once some of its edges are contracted."""
    path = _short_path(graph, draw) if is_local else _long_path(graph, draw)
    lengths: list[Rational] = [graph[u][v]["weight"] for u, v in pairwise(path)]
    # The greater α is, the sooner loads fade along a path. So a long one gets the smaller of two draws.
    alpha, nudge = family.alpha or min(draw.choices(ALPHAS, k=1 if is_local else 2)), draw.choice(NUDGES)
    keeping = draw.uniform(0.1, 0.9) / alpha  # if it kept more than 1/α of its length, the path would need no β
    distance, kept = sum(lengths), sum(length for length in lengths if draw.random() < keeping)
    beta = family.beta
    if beta is None:
        one_edge = min(lengths, default=0) / alpha  # with less, perhaps nothing can be contracted
        is_multiplicative = family.weak and draw.random() < MULTIPLICATIVE_SHARE
        beta = Fraction(0) if is_multiplicative else max(one_edge, distance / alpha - kept - nudge)
    if family.alpha is None and (family.beta is not None or not beta) and kept + beta:
        alpha = max(Fraction(1), distance / (kept + beta) - nudge)
    return Case(graph, alpha, beta, family.weak, family.objective)


def _shape(shape: str, m: int, draw: random.Random) -> nx.Graph:
    if shape in ("path", "cycle"):
        return families.path(m + 1) if shape == "path" else families.cycle(m)
    if shape == "tree":
        return _tree(m + 1, draw)
    fewest = next(n for n in count(2) if n * (n - 1) >= 2 * m)
    kind = draw.choice(["uniform", "sparse", "band", "grid"])
    if kind == "uniform":
        return families.random_graph(draw.randint(fewest, m + 1), m, draw.getrandbits(32))
    if kind == "grid" and m >= SMALLEST_GRID:
        rows = draw.randint(2, math.isqrt(m // 2 + 1))
        return families.grid(rows, (m + rows) // (2 * rows - 1))
    n = max(fewest, m - draw.randint(0, m // 3))
    graph = _tree(n, draw)
    # Chords between near vertices leave the graph long, which most random graphs are not.
    while len(graph.edges) < m:
        walk = _walk(graph, draw.randint(2, 5), draw) if kind == "band" else draw.sample(range(n), 2)
        graph.add_edge(walk[0], walk[-1])
    return graph


def _tree(n: int, draw: random.Random) -> nx.Graph:
    """Uniform, or else each vertex hangs from one of the last few: from a path, over caterpillars, to a bush."""
    window = draw.choice([None, None, 1, 2, 2, 3, 6, n])
    if window is None:
        return families.tree(n, draw.getrandbits(32))
    label = draw.sample(range(n), n) if draw.random() < 0.5 else range(n)
    return nx.Graph([(label[draw.randint(max(0, v - window), v - 1)], label[v]) for v in range(1, n)])


def _walk(graph: nx.Graph, steps: int, draw: random.Random) -> list[Hashable]:
    walk = [draw.choice([v for v in graph if graph[v]])]
    for _ in range(steps):
        if onward := [v for v in graph[walk[-1]] if v not in walk]:
            walk.append(draw.choice(onward))
    return walk


def _short_path(graph: nx.Graph, draw: random.Random) -> list[Hashable]:
    if not graph.edges:
        return []
    walk = _walk(graph, draw.randint(1, 8), draw)
    return nx.bidirectional_dijkstra(graph, walk[0], walk[-1])[1]


def _long_path(graph: nx.Graph, draw: random.Random) -> list[Hashable]:
    distance, path = nx.single_source_dijkstra(graph, draw.choice(list(graph)))
    return path[max(distance, key=distance.__getitem__)]
