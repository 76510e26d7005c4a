"""What an algorithm may rely on in its cases, and the cases that can be listed: the tiny ones and the gadgets.

A tie is a tolerance that some path meets exactly once some of its edges are contracted. Between two ties no answer
changes, and at one a `<` in place of a `≤`, or a rounded number, shows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product
from typing import Any

import networkx as nx

from combinatorial import gadgets
from combinatorial.gadgets.partitions import LEAST_WEAK
from combinatorial.problem.definition import OBJECTIVES
from combinatorial.problem.rationals import spelled
from combinatorial.problem.tolerance import Affine
from milp_contract.experiments.harness.cases import Case, lengths_of
from milp_contract.experiments.harness.settings import one_of

TINY_UNIT, TINY_WEIGHTED = 6, 3  # edges
TINY_ALPHAS = tuple(map(Fraction, ("1", "3/2", "2", "3")))
SOURCE_SIZES = range(2, 9)  # of the problem that a gadget encodes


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

    @classmethod
    def asked_for(
        cls,
        shape: str,
        needs: Mapping[str, Any],
        unit: bool,
        alpha: object,
        beta: object,
        weak: bool | None,
        objective: str,
    ) -> Family:
        """From a caller's keywords, and what a built-in algorithm `needs` where they are silent."""
        one_of(OBJECTIVES, objective, "objective")
        one_of((True, False, None), weak, "weak")
        alpha = needs.get("alpha") if alpha is None else alpha
        return cls(
            shape,
            unit or needs.get("unit", False),
            None if alpha is None else Affine(alpha=alpha).alpha,
            None if beta is None else Affine(beta=beta).beta,
            needs.get("weak", False) if weak is None else weak,
            objective,
        )

    def holds(self, case: Case) -> bool:
        fixed = self.alpha in (None, case.alpha) and self.beta in (None, case.beta)
        return fixed and SHAPES[self.shape](case.graph) and (not self.unit or _is_unit(case.graph))

    def text(self, source: str = "") -> str:
        """The problem in words, after the `source` of its graphs if that is not the family."""
        source = source or f"family {self.shape}, {'unit' if self.unit else 'any'} lengths"
        return f"{source}{', weak' if self.weak else ''}, {self.objective} saved"

    def fixed_text(self) -> str:
        fixed = {"alpha": self.alpha, "beta": self.beta}
        return "".join(f", {name} = {spelled(value)}" for name, value in fixed.items() if value is not None)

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


def _is_unit(graph: nx.Graph) -> bool:
    return all(length == 1 for length in lengths_of(graph))
