"""What `solve` returns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

import networkx as nx

from combinatorial.instance import Instance
from combinatorial.labelled import Edge, Labelled
from milp_contract.core.plain import plain_copy


@dataclass(frozen=True)
class Contraction:
    """An instance in the caller's terms, and the indices of the edges that are contracted in it."""

    labelled: Labelled
    contracted: list[int]

    @property
    def instance(self) -> Instance:
        return self.labelled.instance

    def cluster_by_vertex(self) -> list[int]:
        """For each vertex, the first vertex of its cluster."""
        return self.instance.clusters(self.contracted)

    def sizes_after(self) -> tuple[int, int]:
        """How many vertices and edges G/C has."""
        cluster = self.cluster_by_vertex()
        return len(set(cluster)), len(self.instance.remaining_edges(cluster))

    def pairs(self) -> list[Edge]:
        return self.labelled.pairs(self.contracted)

    def members(self) -> dict[int, list[Hashable]]:
        return self.labelled.members(self.contracted)

    def quotient(self) -> nx.Graph:
        return self.labelled.quotient(self.contracted)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verified contraction and a proved upper bound on the value of any other."""

    value: int
    bound: int
    method: str  # what ran; several are joined by "+"
    engine: str | None  # what proved the bound, joined likewise; None if that needed no engine
    seconds: float
    notices: tuple[str, ...] = ()
    confirmed: bool | None = None  # None unless confirmation was asked for
    confirmed_by: tuple[str, ...] = ()  # the other routes that proved the same optimum
    _contraction: Contraction = field(repr=False)

    @property
    def status(self) -> str:
        """The word "optimal" if the bound equals the value, else "feasible"."""
        return "optimal" if self.value == self.bound else "feasible"

    @cached_property
    def edges(self) -> list[Edge]:
        """The contracted edges, as pairs of the caller's vertices."""
        return self._contraction.pairs()

    @cached_property
    def clusters(self) -> list[set[Hashable]]:
        """The sets of two or more vertices that were merged."""
        return [set(members) for members in self._contraction.members().values() if len(members) > 1]

    @cached_property
    def graph(self) -> nx.Graph:
        """G/C. A vertex has the label and attributes of its cluster's first vertex, and a list of its `members`.

        An edge has the attributes of the shortest edge that it stands for, with the length as an exact number.
        """
        return self._contraction.quotient()

    def plain_graph(self) -> nx.Graph:
        """G/C for networkx's writers and for scipy, with the attributes of the input graph, such as its `crs`.

        Lengths are floats, under the name that they have in `graph`. Lists, such as `members`, become JSON text.
        """
        labelled = self._contraction.labelled
        return plain_copy(self._contraction.quotient(), labelled.graph_data, labelled.length_name)

    def __str__(self) -> str:
        instance, (vertices, edges) = self._contraction.instance, self._contraction.sizes_after()
        lines = [
            f"vertices  {instance.n:,} -> {vertices:,}",
            f"edges     {instance.m:,} -> {edges:,}",
            f"value     {self.value:,} {instance.objective} saved",
            f"bound     {self.bound:,}",
            f"status    {self.status}",
            f"time      {self.seconds:.2f} s ({route_of(self)})",
        ]
        if self.confirmed is not None:
            lines.append(f"confirmed by {', '.join(self.confirmed_by)}" if self.confirmed else "unconfirmed")
        return "\n".join(lines)


# Functions, since every attribute of a Result is public and must stay.


def contraction_of(result: Result) -> Contraction:
    return result._contraction


def with_instance(result: Result, labelled: Labelled) -> Result:
    """The same edges as an answer to `labelled`, which may differ from their own instance in the tolerance alone."""
    return replace(result, _contraction=replace(result._contraction, labelled=labelled))


def route_of(result: Result) -> str:
    """The method, and the engine if it needed one."""
    return f"{result.method} on {result.engine}" if result.engine else result.method
