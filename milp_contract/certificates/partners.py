"""Which pairs might be merged, and which two merges exclude each other. This is presolve, with a fact for each rule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import product

import numpy as np

from combinatorial.problem.instance import Instance
from milp_contract.certificates.distances import Distances
from milp_contract.certificates.proof import Clause, Fact, Hop, Proof
from milp_contract.presolve.closure import closure
from milp_contract.presolve.probing import Pair
from milp_contract.presolve.savings import ordered
from milp_contract.runtime.budget import Budget

Closure = dict[int, Pair]  # each vertex that a cluster had to take in, with a member too near to it and its neighbour


class Partners:
    """A pair is ruled out by its distance, by a condition or, in the weak problem, by its closure. Two vertices are
    partners if each reaches the other through vertices that are not ruled out for it."""

    def __init__(self, instance: Instance, proof: Proof, budget: Budget) -> None:
        self.instance, self.proof, self.budget = instance, proof, budget
        self.distances = Distances(instance)
        self.close, self.reach = cache(self.distances.within_allowance), cache(self._reach)
        self.refutations: dict[Pair, Fact | None] = {}  # by closure
        self.ruled_out: dict[int, set[int]] = defaultdict(set)  # likewise
        self.refutation = cache(self._refutation)
        self.component_sizes = Counter(instance.component)

    def is_whole(self, u: int, size: int) -> bool:
        """Whether a cluster of so many vertices, u among them, is all of its component."""
        return size == self.component_sizes[self.instance.component[u]]

    def close_edges(self) -> Iterator[int]:
        """The longest first, as they are likeliest to fail, and then end the closures of others early."""
        for e in sorted(range(self.instance.m), key=lambda e: -self.instance.lengths[e]):
            self._is_ruled_out(*self.instance.edges[e])
            yield 1

    def are_partners(self, u: int, v: int) -> bool:
        return v in self.reach(u) and u in self.reach(v)

    def of(self, u: int) -> list[int]:
        return [v for v in self.reach(u) if v != u and u in self.reach(v)]

    def are_apart(self, u: int, v: int) -> bool:
        """Whether the checker sees for itself that they cannot be merged."""
        return not self.instance.problem.weak and v not in self.close(u)

    def not_apart(self, u: int, others: set[int]) -> set[int]:
        return others if self.instance.problem.weak else others & self.close(u)

    def cluster_of(self, u: int, avoiding: set[int]) -> tuple[set[int], set[int]]:
        """All that a cluster could hold along with u, without some vertices, and the ring around that."""
        return self.grown(u, lambda w: w not in avoiding and self.are_partners(u, w))

    def grown(self, start: int, admits: Callable[[int], bool]) -> tuple[set[int], set[int]]:
        """What the start reaches through admitted vertices, and the ring of neighbours around that."""
        inside, ring, queue = {start}, set(), [start]
        self.budget.tick()
        for v in queue:
            for w, _ in self.instance.adjacency[v]:
                if w not in inside and w not in ring:
                    if admits(w):
                        inside.add(w)
                        queue.append(w)
                    else:
                        ring.add(w)
        return inside, ring

    def merges(self, u: int, others: Iterable[int]) -> list[int]:
        """The variables that a step needs in order to cover the merges of u with these."""
        return [self.proof.near(u, w) for w in others if not self.are_apart(u, w)]

    def pair_of(self, x: int) -> Pair:
        return self.proof.statement(x)[:2]

    def simplified(self, fact: Fact) -> Fact:
        """Without the positive literals, all of them merges, that cannot be true."""
        false = [x for x in fact.clause if x > 0 and not self.are_partners(*self.pair_of(x))]
        if not false:
            return fact
        clause = tuple(literal for literal in fact.clause if literal not in false)
        return Fact(clause, premises=lambda: [*(self.refutation(x) for x in false), fact])

    def shortcut(self, s: int, t: int, hops: Sequence[Hop]) -> Fact:
        """The hops make a walk from s to t that has length zero, or is too short. So they merge the two, if at all."""
        if self.are_apart(s, t):  # as the ends of a walk that is too short are, unless the problem is weak
            return self.proof.walk(s, t, hops)
        return self.simplified(self.proof.walk(s, t, hops, (s, t, 0)))

    def conflict(self, first: Pair, second: Pair) -> Fact | None:
        """See `conflict_rows`, which finds the same conflicts."""
        between, across = self.distances.between, list(product(first, second))
        x, y = min(across, key=lambda pair: between(*pair))
        gap, is_too_short = between(x, y), self.distances.is_too_short
        forced = [(s, t) for s, t in across if not gap or is_too_short(s, t, gap)]
        if not forced or not (unfit := [pair for pair in across if not self.are_partners(*pair)]):
            return None
        clause = (-self.proof.near(*first), -self.proof.near(*second))
        if direct := [pair for pair in forced if pair in unfit]:
            s, t = direct[0]
            return Fact(clause, premises=lambda: [self.shortcut(s, t, [(s, x, 0), (y, t, 0)])])
        (s, t), (a, b) = forced[0], unfit[0]
        walks = [(s, t, [(s, x, 0), (y, t, 0)]), (a, b, [(a, s, 0), (s, t, 0), (t, b, 0)])]
        return Fact(clause, premises=lambda: [self.shortcut(*walk) for walk in walks])

    def conflict_between(self, clause: Clause) -> Fact:
        fact = self.conflict(*map(self.pair_of, clause))
        assert fact
        return fact

    def matrix(self, vertices: Sequence[int]) -> np.ndarray:
        place, matrix = {v: i for i, v in enumerate(vertices)}, np.eye(len(vertices), dtype=bool)
        for i, u in enumerate(vertices):
            matrix[i, [place[v] for v in self.of(u) if v in place]] = True
        return matrix

    def _reach(self, u: int) -> set[int]:
        return self.grown(u, lambda w: not self._is_ruled_out(u, w))[0]

    def _refutation(self, x: int) -> Fact:
        """For the merge of two that are no partners. A cluster is connected, so it would hold a vertex of the ring."""
        u, v = self.pair_of(x)
        if self.are_apart(u, v):
            return self.proof.walk(u, v, [(u, v, 0)])
        if self.instance.conditions.separates(u, v):
            return self.proof.given(-x)
        if by_closure := self.refutations.get((u, v)):
            return by_closure
        u = v if v in self.reach(u) else u
        inside, ring = self.grown(u, self.reach(u).__contains__)
        return self.simplified(self.proof.cut(x, inside, self.merges(u, ring)))

    def _is_ruled_out(self, u: int, v: int) -> bool:
        if self.instance.conditions.separates(u, v):
            return True
        if not self.instance.problem.weak:
            return v not in self.close(u)
        if (pair := ordered(u, v)) not in self.refutations:
            self.refutations[pair] = self._by_closure(u, v)
            if self.refutations[pair]:
                self.ruled_out[u].add(v)
                self.ruled_out[v].add(u)
        return self.refutations[pair] is not None

    def _by_closure(self, u: int, v: int) -> Fact | None:
        """The closure fails once it holds a pair that is ruled out, or the whole component."""
        if not self.distances.between(u, v):
            return None
        members: Closure = {}
        for w, s, inner in closure(self.instance, u, v, self.distances.is_too_short, self.budget):
            members[w] = s, inner
            clash = self.ruled_out[w] & members.keys()
            if conditions := self.instance.conditions:
                clash |= {other for other in members if other != w and conditions.separates(w, other)}
            if clash:
                return self._failure(members, (min(clash), w))
        return self._failure(members, None) if self.is_whole(u, len(members)) else None

    def _failure(self, members: Closure, clash: Pair | None) -> Fact:
        (u, v, *_), needed = members, set(clash or members)
        for w in reversed(members):
            if w in needed:
                needed.update(members[w])
        steps = [(w, *why) for w, why in members.items() if w in needed and w not in (u, v)]
        return Fact((-self.proof.near(u, v),), premises=partial(self._closure_facts, u, v, steps, clash))

    def _closure_facts(self, u: int, v: int, steps: list[tuple[int, int, int]], clash: Pair | None) -> list[Fact]:
        walk, facts = self.proof.walk, []
        for w, s, inner in steps:
            facts.append(walk(s, w, [(s, u, 0), (u, inner, 0)], (s, w, 0)))
            if s != u:
                facts.append(walk(u, w, [(u, s, 0), (s, w, 0)], (u, w, 0)))
        if not clash:
            return [*facts, self.proof.whole(u, [v, *(w for w, _, _ in steps)])]
        s, t = clash
        return [*facts, walk(s, t, [(s, u, 0), (u, t, 0)], (s, t, 0)), self.refutation(self.proof.near(s, t))]
