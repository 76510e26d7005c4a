"""What an answer must do besides keeping the tolerance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

KINDS = ("keep", "apart", "merge")


@dataclass(frozen=True)
class Conditions:
    """In the numbers of one instance. The edges to merge are a feasible answer by themselves, and obey the rest."""

    keep: frozenset[int] = frozenset()  # vertices that each stay a cluster
    apart: tuple[frozenset[int], ...] = ()  # groups of vertices, of which no cluster holds two
    merge: frozenset[int] = frozenset()  # edges that lie inside a cluster, and so may as well be contracted

    def __bool__(self) -> bool:
        return bool(self.keep or self.apart or self.merge)

    @cached_property
    def groups_of(self) -> dict[int, set[int]]:
        groups = defaultdict(set)
        for group, members in enumerate(self.apart):
            for v in members:
                groups[v].add(group)
        return dict(groups)

    def separates(self, u: int, v: int) -> bool:
        """Whether two different vertices may not share a cluster."""
        groups = self.groups_of
        return u in self.keep or v in self.keep or (u in groups and v in groups and bool(groups[u] & groups[v]))

    def within(self, vertex: Mapping[int, int], edge: Mapping[int, int]) -> Conditions:
        """Those about some vertices and edges, under their new numbers."""
        groups = defaultdict(set)
        for v in vertex.keys() & self.groups_of.keys():
            for group in self.groups_of[v]:
                groups[group].add(vertex[v])
        return Conditions(
            frozenset(vertex[v] for v in vertex if v in self.keep),
            tuple(frozenset(members) for members in groups.values() if len(members) > 1),
            frozenset(edge[e] for e in edge if e in self.merge),
        )


NONE = Conditions()
