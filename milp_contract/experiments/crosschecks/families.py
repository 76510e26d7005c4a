"""The cases of a crosscheck: every tiny one of a family, then random ones. Their tolerances are mostly ties.

A tie is a tolerance that some path meets exactly once some of its edges are contracted. Between two ties no answer
changes, and at one a `<` in place of a `≤`, or a rounded number, shows.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, pairwise, permutations, product

import networkx as nx

from combinatorial import families, gadgets
from combinatorial.gadgets.partitions import LEAST_WEAK
from combinatorial.rationals import Rational, exact
from milp_contract.experiments.crosschecks.cases import Case, Given

TINY_UNIT, TINY_WEIGHTED = 6, 3  # edges
TINY_ALPHAS = tuple(map(Fraction, ("1", "3/2", "2", "3")))
ALPHAS = tuple(map(Fraction, ("1", "1", "1", "11/10", "5/4", "4/3", "3/2", "2", "2", "5/2", "3", "5")))
NUDGES = tuple(map(Fraction, ("0", "0", "0", "0", "1/1000", "-1/2")))  # at a tie, just short of it, or past it
TOLERANCES_PER_FILE = 40


def _connected(graph: nx.Graph) -> bool:
    return len(graph) > 1 and nx.is_connected(graph)


# Narrowest first.
SHAPES: dict[str, Callable[[nx.Graph], bool]] = {
    "path": lambda graph: _connected(graph) and nx.is_tree(graph) and all(d <= 2 for _, d in graph.degree),
    "cycle": lambda graph: _connected(graph) and all(d == 2 for _, d in graph.degree),
    "tree": lambda graph: _connected(graph) and nx.is_tree(graph),
    "general": _connected,
    "forest": lambda graph: len(graph) > 1 and nx.is_forest(graph),
    "any": lambda graph: len(graph) > 1,
}


@dataclass(frozen=True)
class Family:
    shape: str
    unit: bool = False
    alpha: Fraction | None = None  # None leaves it free
    beta: Fraction | None = None
    weak: bool = False
    objective: str = "edges"

    @classmethod
    def around(cls, case: Case) -> Family:
        """The narrowest family that holds the case. An algorithm that was given the case should take all of it."""
        shape = next((name for name, fits in SHAPES.items() if fits(case.graph)), "any")
        return cls(shape, _is_unit(case.graph), weak=case.weak, objective=case.objective)

    def holds(self, case: Case) -> bool:
        fixed = self.alpha in (None, case.alpha) and self.beta in (None, case.beta)
        return fixed and SHAPES[self.shape](case.graph) and (not self.unit or _is_unit(case.graph))

    def tiny(self) -> Iterator[Case]:
        """By growing size: each graph up to isomorphism, at each tie for a few α."""
        shapes = [graph for graph in nx.graph_atlas_g() if len(graph.edges) <= TINY_UNIT and SHAPES[self.shape](graph)]
        for shape in sorted(shapes, key=nx.number_of_edges):
            along = nx.dfs_preorder_nodes(shape, min(shape, key=shape.degree))
            number = {v: i for i, v in enumerate(along)}
            edges = sorted((min(number[u], number[v]), max(number[u], number[v])) for u, v in shape.edges)
            for lengths in [(1,) * len(edges)] if self.unit or len(edges) > TINY_WEIGHTED else _weightings(edges):
                graph = nx.empty_graph(len(shape))
                graph.add_weighted_edges_from((*edge, length) for edge, length in zip(edges, lengths, strict=True))
                for alpha in TINY_ALPHAS if self.alpha is None else [self.alpha]:
                    for beta in ties(graph, alpha) if self.beta is None else [self.beta]:
                        yield Case(graph, alpha, beta, self.weak, self.objective)

    def random_case(self, most_edges: int, draw: random.Random) -> Case:
        m, seed = min(draw.randint(3, most_edges), draw.randint(3, 2 * most_edges)), draw.getrandbits(32)
        if self.shape in ("path", "cycle"):
            graph = families.path(m + 1) if self.shape == "path" else families.cycle(m)
        else:
            fewest = next(n for n in count(2) if n * (n - 1) >= 2 * m)
            graph = families.random_graph(m + 1 if self.shape == "tree" else draw.randint(fewest, m + 1), m, seed)
        if not self.unit:
            graph = families.with_random_lengths(graph, draw.choice([1, 2, 3, 3, 5, 5, 10, 10, 30, 1000]), seed)
            divisor = draw.choice([1] * 8 + [3, 10])
            for *_, data in graph.edges(data=True):
                data["weight"] = exact(Fraction(data["weight"], divisor), "a length")
        return self.with_random_tolerance(graph, draw)

    def with_random_tolerance(self, graph: nx.Graph, draw: random.Random) -> Case:
        lengths = _short_path(graph, draw)
        distance, kept = sum(lengths), sum(length for length in lengths if draw.random() < 0.4)
        nudge = draw.choice(NUDGES)
        alpha = self.alpha or draw.choice(ALPHAS)
        beta = max(Fraction(0), distance / alpha - kept - nudge) if self.beta is None else self.beta
        if self.beta is None and self.weak and draw.random() < 0.3:
            beta = Fraction(0)
        if self.alpha is None and (self.beta is not None or not beta) and kept + beta:
            alpha = max(Fraction(1), distance / (kept + beta) - nudge)
        return Case(graph, alpha, beta, self.weak, self.objective)

    def gadget_cases(self, size: int, seed: int) -> Iterator[Case]:
        """One gadget of each kind that fits the family, at its own tolerance unless another is fixed."""
        for kind in gadgets.KINDS:
            options = {"weak": self.weak and size >= LEAST_WEAK} if kind == "partition" else {}
            gadget = gadgets.random_gadget(kind, size, seed, **options)
            if gadget.weak == self.weak and (not self.unit or _is_unit(gadget.graph)):
                beta = gadget.beta if self.beta is None else self.beta
                yield Case(
                    gadget.graph, Fraction(self.alpha or gadget.alpha), Fraction(beta), self.weak, self.objective
                )

    def file_cases(self, file: Given, weak: bool | None, draw: random.Random) -> list[Case]:
        """The file at its own tolerance, if it has one, and then at others."""
        family = replace(self, weak=bool(file.weak if weak is None else weak))
        own = file.case(self.alpha, self.beta, weak, self.objective)
        others = [family.with_random_tolerance(file.graph, draw) for _ in range(TOLERANCES_PER_FILE)]
        return list({(case.alpha, case.beta): case for case in [own, *others] if case}.values())


def ties(graph: nx.Graph, alpha: Fraction) -> list[Fraction]:
    """For a graph with small whole lengths: 0, and each β at which a distance may fall to a whole number."""
    distances = {d for _, row in nx.all_pairs_dijkstra_path_length(graph) for d in row.values()}
    return sorted({d / alpha - kept for d in distances for kept in range(d // alpha + 1)})


def _weightings(edges: list[tuple[int, int]]) -> Iterator[tuple[int, ...]]:
    """Lengths from 1 to 3, but none that a symmetry of the graph turns into an earlier choice."""
    position = {frozenset(edge): e for e, edge in enumerate(edges)}
    vertices = range(1 + max(map(max, edges)))
    images = [[position.get(frozenset((to[u], to[v])), -1) for u, v in edges] for to in permutations(vertices)]
    symmetries = [image for image in images if -1 not in image]
    for lengths in product((1, 2, 3), repeat=len(edges)):
        if all(lengths <= tuple(lengths[e] for e in image) for image in symmetries):
            yield lengths


def _short_path(graph: nx.Graph, draw: random.Random) -> list[Rational]:
    """The lengths along a shortest path between the ends of a random walk."""
    starts = [v for v in graph if graph[v]]
    if not starts:
        return []
    walk = [draw.choice(starts)]
    for _ in range(draw.randint(1, 8)):
        if onward := [v for v in graph[walk[-1]] if v not in walk]:
            walk.append(draw.choice(onward))
    _, path = nx.bidirectional_dijkstra(graph, walk[0], walk[-1])
    return [graph[u][v]["weight"] for u, v in pairwise(path)]


def _is_unit(graph: nx.Graph) -> bool:
    return all(length == 1 for *_, length in graph.edges(data="weight"))
