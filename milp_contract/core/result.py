"""What `solve` returns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx

from combinatorial.labelled import Edge, Labelled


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
    _labelled: Labelled = field(repr=False)
    _contracted: list[int] = field(repr=False)

    @property
    def status(self) -> str:
        """The word "optimal" if the bound equals the value, else "feasible"."""
        return "optimal" if self.value == self.bound else "feasible"

    @cached_property
    def edges(self) -> list[Edge]:
        """The contracted edges, as pairs of the caller's vertices."""
        return self._labelled.pairs(self._contracted)

    @cached_property
    def clusters(self) -> list[set[Hashable]]:
        """The sets of two or more vertices that were merged."""
        return [set(members) for members in self._labelled.members(self._contracted).values() if len(members) > 1]

    @cached_property
    def graph(self) -> nx.Graph:
        """G/C. A vertex has the label and attributes of its cluster's first vertex, and a list of its `members`.

        An edge has the attributes of the shortest edge that it stands for, with the length as an exact number.
        """
        return self._labelled.quotient(self._contracted)

    @property
    def _route(self) -> str:
        return f"{self.method} on {self.engine}" if self.engine else self.method

    @property
    def _sizes_after(self) -> tuple[int, int]:
        instance = self._labelled.instance
        cluster = instance.clusters(self._contracted)
        return len(set(cluster)), len(instance.remaining_edges(cluster))

    def __str__(self) -> str:
        instance, (vertices, edges) = self._labelled.instance, self._sizes_after
        lines = [
            f"vertices  {instance.n:,} -> {vertices:,}",
            f"edges     {instance.m:,} -> {edges:,}",
            f"value     {self.value:,} {instance.objective} saved",
            f"bound     {self.bound:,}",
            f"status    {self.status}",
            f"time      {self.seconds:.2f} s ({self._route})",
        ]
        if self.confirmed is not None:
            lines.append(f"confirmed by {', '.join(self.confirmed_by)}" if self.confirmed else "unconfirmed")
        return "\n".join(lines)
