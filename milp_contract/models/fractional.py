"""The savings of a large graph as linear rows, with variables between 0 and 1. Coefficients are in units of UNIT.

An edge that is not contracted is saved by lying on a cycle with one other such edge, all the rest being contracted.
Each way for that to happen has a variable, and an answer picks one way for each of its savings.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise, product

import numpy as np

from combinatorial.problem.instance import Instance
from milp_contract.engines.first_order import UNIT
from milp_contract.engines.program import Row
from milp_contract.graphs import bitsets
from milp_contract.models.window import Item, supports_for, survey_items
from milp_contract.presolve.probing import Pair
from milp_contract.presolve.savings import ordered
from milp_contract.presolve.surroundings import UNKNOWN, Network, Survey
from milp_contract.runtime.errors import TooLarge

MAX_TRIES = 30  # paths that are followed in listing the ways to merge two vertices
MAX_WAYS = 4  # for one support; with more, all that it needs is a first step
MAX_VARIABLES = 150_000  # besides the edges; further savings are taken for granted


class FractionalSavings:
    """An edge's index is its variable, which is 1 if the edge lies inside a cluster."""

    def __init__(
        self, instance: Instance, edge_between: dict[Pair, int], network: Network, survey: Survey, rank: np.ndarray
    ) -> None:
        self.instance, self.network, self.survey, self.rank = instance, network, survey, rank
        self.edge_between, self.size = edge_between, instance.m
        self.ways: dict[Item, list[int]] = {}  # the variables that add up to each saving
        self.sharing: dict[tuple[Hashable, int], list[int]] = defaultdict(list)  # exclusive ways that need an edge
        self.needs: list[tuple[list[int], list[int]]] = []  # the first add up to no more than the second
        self.near: list[int] = []
        self.partners: list[int] = []  # of each near vertex, as a bitset
        self.neighbours: list[int] = []

    def count(self, items: Sequence[Item]) -> None:
        """Add the savings of one window. One that has too many supports is taken for granted."""
        try:
            self._survey(items)
        except TooLarge:
            self.ways.update((item, [self._variable()]) for item in items)
            return
        for item in items:
            supports = supports_for(self.network, self.survey, self.rank, item)
            if supports is None:
                self.ways[item] = [self._variable()]
            elif supports:
                self.ways[item] = [way for support in supports for way in self._ways_for(item, *support)]

    def _survey(self, items: Sequence[Item]) -> None:
        if self.size > self.instance.m + MAX_VARIABLES:
            raise TooLarge
        survey, count = self.survey, survey_items(self.network, self.survey, items)
        self.near = survey.near[:count].tolist()
        is_close = (survey.after[:count, :count] != UNKNOWN) & (survey.before[:count, :count] <= self.network.allowance)
        self.partners, place = bitsets.from_rows(is_close), {v: i for i, v in enumerate(self.near)}
        self.neighbours = [sum(1 << place[w] for w, _ in self.instance.adjacency[v] if w in place) for v in self.near]

    def _ways_for(self, item: Item, u: int, a: int, v: int, b: int) -> list[int]:
        """u is merged with a, and v with b. Unless a is v, the two clusters differ."""
        if a == v:
            return [item[0]]
        left, right = self._arcs(u, a, 1 << v | 1 << b), self._arcs(v, b, 1 << u | 1 << a)
        if left is None or right is None or len(left) * len(right) > MAX_WAYS:
            s, t = (u, a) if u != a else (v, b)
            first_steps = bitsets.members(self.neighbours[s] & self.partners[s] & self.partners[t])
            self.needs.append(([way := self._variable()], [self._edge(s, w) for w in first_steps]))
            return [way]
        ways = []
        for some, others in product(left, right):
            ways.append(way := self._variable())
            cycle = frozenset((*some, *others, item[0], self._edge(a, b)))
            for e in (*some, *others):
                self.sharing[item, e].append(way)
                self.sharing[cycle, e].append(way)  # which two of a cycle's edges are left decides the way
        return ways

    def _arcs(self, start: int, end: int, avoiding: int) -> list[list[int]] | None:
        """The edges of each path without chords that one cluster could hold, or None if they may be many."""
        arcs, paths = [], [([start], self.partners[start] & self.partners[end] & ~avoiding & ~(1 << start))]
        for path, free in paths:
            if path[-1] == end:
                arcs.append([self._edge(*step) for step in pairwise(path)])
                continue
            onward = self.neighbours[path[-1]] & free
            for w in [end] if onward >> end & 1 else bitsets.members(onward):
                paths.append(([*path, w], free & ~onward & self.partners[w]))
            if len(paths) > MAX_TRIES:
                return None
        return arcs

    def _edge(self, i: int, j: int) -> int:
        return self.edge_between[ordered(self.near[i], self.near[j])]

    def _variable(self) -> int:
        self.size += 1
        return self.size - 1

    def objective(self) -> np.ndarray:
        return np.bincount(np.array([x for ways in self.ways.values() for x in ways], np.int64), minlength=self.size)

    def rows(self) -> list[Row]:
        shared = dict.fromkeys((tuple(ways), e) for (_, e), ways in self.sharing.items())
        implied = {((way,), e) for ways, e in shared if len(ways) > 1 for way in ways}
        needs = [*self.needs, *((list(ways), [e]) for ways, e in shared if (ways, e) not in implied)]
        rows: list[Row] = [(dict.fromkeys(ways, UNIT) | dict.fromkeys(edges, -UNIT), 0) for ways, edges in needs]
        return rows + [self.at_most([item], 1) for item, ways in self.ways.items() if len(ways) > 1]

    def at_most(self, items: Iterable[Item], bound: int) -> Row:
        return {way: UNIT for item in items for way in self.ways.get(item, ())}, bound * UNIT
