"""One question for an algorithm, and the users' graphs that questions are made from."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import LENGTH_NAMES, Edge, Labelled, Weight, from_graph
from combinatorial.problem.rationals import Rational, spelled
from combinatorial.problem.tolerance import Affine, affine_from
from milp_contract.files.reading import GraphFile, read
from milp_contract.result import Result
from milp_contract.solver.solving import solve
from milp_contract.text.instance_text import instance_text

FileOrGraph: TypeAlias = str | os.PathLike[str] | nx.Graph | GraphFile
Instances: TypeAlias = FileOrGraph | Iterable[FileOrGraph] | Mapping[str, FileOrGraph]


@dataclass(frozen=True)
class Case:
    graph: nx.Graph  # simple, with exact lengths under "weight"
    alpha: Fraction
    beta: Fraction
    weak: bool = False
    objective: str = "edges"

    def labelled(self) -> Labelled:
        return from_graph(self.graph, Problem(Affine(self.alpha, self.beta), self.weak, self.objective))

    def solve(self, **options: Any) -> Result:
        return solve(self.graph, self.alpha, self.beta, weak=self.weak, objective=self.objective, **options)

    def text(self, name: str, **options: Any) -> str:
        return instance_text(self.graph, name=name, alpha=self.alpha, beta=self.beta, weak=self.weak, **options)

    def indices(self, edges: Iterable[Edge]) -> list[int]:
        """The places of these edges among the graph's, which is their order in the case's text."""
        chosen = set(map(frozenset, edges))
        return [e for e, edge in enumerate(self.graph.edges) if frozenset(edge) in chosen]

    def tolerance(self) -> str:
        return tolerance_text(self.alpha, self.beta, self.weak)


@dataclass(frozen=True)
class Given:
    """A user's graph, with whatever parameters its file has."""

    name: str
    graph: nx.Graph
    alpha: Fraction | None = None
    beta: Fraction | None = None
    weak: bool | None = None
    title: str = ""  # what the file calls the graph

    def case(self, alpha: object, beta: object, weak: bool | None, objective: str) -> Case | None:
        """Arguments override the file. Without any tolerance there is no case."""
        alpha, beta = self.alpha if alpha is None else alpha, self.beta if beta is None else beta
        if alpha is None and beta is None:
            return None
        tolerance = affine_from(alpha, beta)
        return Case(self.graph, tolerance.alpha, tolerance.beta, bool(self.weak if weak is None else weak), objective)


def read_instances(instances: Instances, weight: Weight) -> list[Given]:
    """Read and validate them all, before any time is spent on the first."""
    if isinstance(instances, Mapping):
        named = {str(name): source for name, source in instances.items()}
    else:
        is_one = isinstance(instances, str | nx.Graph) or not isinstance(instances, Iterable)
        sources: list[Any] = [instances] if is_one else list(instances)  # type: ignore[arg-type]
        named = dict(zip(distinct(map(_name, sources)), sources, strict=True))
    if not named:
        raise InputError("no instance is given")
    return [_read_instance(name, source, weight) for name, source in named.items()]


def tolerance_text(alpha: Fraction, beta: Fraction, weak: bool) -> str:
    text = f"alpha {spelled(alpha)}, beta {spelled(beta)}"
    return f"{text}, weak" if weak else text


def lengths_of(graph: nx.Graph) -> list[Rational]:
    return [length for *_, length in graph.edges(data="weight")]


def common_denominator(lengths: Iterable[Rational]) -> int:
    return math.lcm(*(length.denominator for length in lengths))


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after any that repeats."""
    taken: dict[str, None] = {}
    for name in names:
        numbered, copies = name, 1
        while numbered in taken:
            copies += 1
            numbered = f"{name} ({copies})"
        taken[numbered] = None
    return list(taken)


def is_numbered(graph: nx.Graph) -> bool:
    """Whether the vertices are 0 to n − 1."""
    return set(graph) == set(range(len(graph)))


def in_order(graph: nx.Graph, *, along: bool = False) -> nx.Graph:
    """A graph with whole labels, numbered from 0 and with sorted edges. `along` follows a path or a cycle."""
    start = min(sorted(graph), key=graph.degree)
    number = {v: i for i, v in enumerate(nx.dfs_preorder_nodes(graph, start) if along else sorted(graph))}
    edges = [(*sorted((number[u], number[v])), data) for u, v, data in graph.edges(data=True)]
    ordered = nx.Graph()
    ordered.add_nodes_from((number[v], graph.nodes[v]) for v in number)
    ordered.add_edges_from(sorted(edges, key=lambda edge: edge[:2]))
    return ordered


def as_if_read(graph: nx.Graph) -> nx.Graph:
    """A copy whose neighbours come in the order that its instance file gives, for algorithms that depend on it."""
    copy = nx.Graph()
    copy.add_nodes_from(graph.nodes(data=True))
    copy.add_edges_from(graph.edges(data=True))
    return copy


def _name(source: FileOrGraph) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else str(getattr(source, "name", "") or "graph")


def _read_instance(name: str, source: FileOrGraph, weight: Weight) -> Given:
    if isinstance(source, str | os.PathLike):
        source = read(source, weight=weight)
    if isinstance(source, GraphFile):
        if source.conditions:
            raise InputError(f"{name} has conditions ({', '.join(source.conditions)}), which no algorithm is told of")
        graph = source.graph if weight is not None else _simple(source.graph, None)
        return Given(name, graph, source.alpha, source.beta, source.weak, source.name)
    if not isinstance(source, nx.Graph):
        raise InputError(f"an instance is a file or a networkx graph, not {shown(source)}")
    try:
        return Given(name, _simple(source, weight))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _simple(graph: nx.Graph, weight: Weight) -> nx.Graph:
    labelled, simple = from_graph(graph, Problem(Affine()), weight=weight), nx.Graph()
    simple.add_nodes_from(zip(labelled.labels, labelled.vertex_data, strict=True))
    ends = labelled.pairs(range(labelled.instance.m))
    for (u, v), length, data in zip(ends, labelled.instance.lengths, labelled.edge_data, strict=True):
        others = {key: value for key, value in data.items() if str(key).lower() not in LENGTH_NAMES}
        simple.add_edges_from([(u, v, {**others, "weight": labelled.length(length)})])
    return simple
