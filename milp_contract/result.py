"""What `solve` returns."""

from __future__ import annotations

import html
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import networkx as nx

from combinatorial.common.counts import SINGULAR, counted
from combinatorial.problem.conditions import Conditions
from combinatorial.problem.instance import Instance
from combinatorial.problem.labelled import Edge, Labelled
from milp_contract.text.plain import plain_copy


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


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A verified contraction, and a proved upper bound on the value of any other. `solve` returns it.

    Attributes
    ----------
    value : int
        How many edges the answer saves, or vertices with that objective.
    bound : int
        No answer saves more.
    method : str
        What ran. Several are joined by ``+``.
    engine : str or None
        What proved the bound, joined likewise. None if that needed no engine.
    seconds : float
        How long the solve took.
    notices : tuple of str
        Sentences worth showing to a person, such as what was folded. They include those of `read`, if the graph
        came from there.
    confirmed : bool or None
        Whether another route proved the same optimum. None unless that was asked for.
    confirmed_by : tuple of str
        The routes that did.

    Examples
    --------
    >>> result = mc.solve(nx.Graph([("a", "b", {"length": 1}), ("b", "c", {"length": 5})]), beta=1)
    >>> result
    <Result: optimal, 1 edge saved, bound 1; 3 -> 2 vertices, 2 -> 1 edges>
    >>> result.edges, dict(result.graph.nodes(data="members"))
    ([('a', 'b')], {'a': ['a', 'b'], 'c': ['c']})
    """

    value: int
    bound: int
    method: str
    engine: str | None
    seconds: float
    notices: tuple[str, ...] = ()
    confirmed: bool | None = None
    confirmed_by: tuple[str, ...] = ()
    _contraction: Contraction

    @property
    def status(self) -> str:
        """``"optimal"`` if the bound equals the value, else ``"feasible"``."""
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
    def cluster_of(self) -> dict[Hashable, Hashable]:
        """For each of the caller's vertices, its vertex in ``graph``. One that was left alone maps to itself."""
        labels, cluster = self._contraction.labelled.labels, self._contraction.cluster_by_vertex()
        return {label: labels[first] for label, first in zip(labels, cluster, strict=True)}

    @cached_property
    def graph(self) -> nx.Graph:
        """The contracted graph, with a vertex for each cluster.

        A vertex has the label and attributes of its cluster's first vertex, and a list of its ``members``. An edge
        has the attributes of the shortest edge that it stands for, with the length as an exact number.
        """
        return self._contraction.quotient()

    def plain_graph(self) -> nx.Graph:
        """The contracted graph for networkx's writers and for scipy, which refuse exact lengths and lists.

        Returns
        -------
        networkx.Graph
            Like ``graph``, with float lengths under the same name, and the input graph's own attributes, such as its
            ``crs``. Lists become JSON text, and None is left out. In an attribute's name, anything but ASCII letters
            and digits becomes ``_``.

        Raises
        ------
        InputError
            If a number is too large for a float.

        Examples
        --------
        >>> roads = nx.Graph([("a", "b", {"length": "1/3"}), ("b", "c", {"length": "9/2"})])
        >>> plain = mc.solve(roads, beta=1).plain_graph()
        >>> plain.nodes["a"], nx.to_scipy_sparse_array(plain, weight="length").toarray().tolist()
        ({'members': '["a", "b"]'}, [[0.0, 4.5], [4.5, 0.0]])
        """
        labelled = self._contraction.labelled
        return plain_copy(self._contraction.quotient(), labelled.graph_data, labelled.length_name)

    def __str__(self) -> str:
        return "\n".join(f"{name:9} {text}".rstrip() for name, text in self._rows().items())

    def __repr__(self) -> str:
        rows = self._rows()
        sizes = f"{rows['vertices']} vertices, {rows['edges']} edges"
        notices = "".join(f"\nnotice: {notice}" for notice in self.notices)
        return f"<Result: {self.status}, {rows['value']}, bound {rows['bound']}; {sizes}>{notices}"

    def _repr_html_(self) -> str:
        """For notebooks. A notice may quote the user's text, which must not pass for markup or mathematics."""
        rows = [*self._rows().items(), *(("notice", notice) for notice in self.notices)]
        left = 'style="text-align: left"'
        cells = "".join(f"<tr><th {left}>{name}</th><td {left}>{_as_html(text)}</td></tr>" for name, text in rows)
        return f"<table>{cells}</table>"

    def _rows(self) -> dict[str, str]:
        instance, (vertices, edges) = self._contraction.instance, self._contraction.sizes_after()
        rows = {
            "vertices": f"{instance.n:,} -> {vertices:,}",
            "edges": f"{instance.m:,} -> {edges:,}",
            "value": f"{counted(self.value, SINGULAR[instance.problem.objective], instance.problem.objective)} saved",
            "bound": f"{self.bound:,}",
            "status": self.status,
            "time": f"{self.seconds:.2f} s ({route_of(self)})",
        }
        if instance.conditions:
            rows["under"] = conditions_text(instance.conditions)
        if self.confirmed:
            rows["confirmed"] = f"by {', '.join(self.confirmed_by)}"
        elif self.confirmed is not None:
            rows["unconfirmed"] = ""
        return rows


def _as_html(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")


# Functions, since every attribute of a Result is public and must stay.


def contraction_of(result: Result) -> Contraction:
    return result._contraction


def with_instance(result: Result, labelled: Labelled) -> Result:
    """The same edges as an answer to `labelled`, which may differ from their own instance in the tolerance alone."""
    return replace(result, _contraction=replace(result._contraction, labelled=labelled))


def route_of(result: Result) -> str:
    """The method, and the engine if it needed one."""
    return f"{result.method} on {result.engine}" if result.engine else result.method


def conditions_text(conditions: Conditions) -> str:
    counts = (
        (len(conditions.keep), "vertex kept", "vertices kept"),
        (len(conditions.apart), "group apart", "groups apart"),
        (len(conditions.merge), "edge merged", "edges merged"),
    )
    return ", ".join(counted(*count) for count in counts if count[0])
