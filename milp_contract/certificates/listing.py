"""A wire for each edge or vertex, with the merges that could save it. One that nothing could save is dropped."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Fact
from milp_contract.presolve.savings import Support, in_order, ordered


@dataclass
class Saving:
    home: int  # a vertex that it belongs to
    wire: int
    supports: list[Support]
    facts: list[Fact]  # that the wire needs a support, and each support its merges

    def holds_for(self, cluster: list[int]) -> bool:
        return any(all(cluster[u] == cluster[v] for u, v in support) for support in self.supports)


def listed_savings(partners: Partners) -> Iterator[Saving]:
    """Each step is written at once, as it depends on what has been listed before."""
    proof = partners.proof
    for saving in _EdgeList(partners) if partners.instance.problem.objective == "edges" else _of_vertices(partners):
        if saving.supports:
            yield saving
        else:
            proof.drop(proof.place_of(saving.facts[0]))


def _of_vertices(partners: Partners) -> Iterator[Saving]:
    """A vertex that is merged with a listed one is merged with the first such on the way to it."""
    instance, listed = partners.instance, set[int]()
    for u in dict.fromkeys([*sorted(set(instance.component)), *(child for _, child, _ in instance.breadth_first())]):
        inside, ring = partners.cluster_of(u, listed)
        wire, fact = partners.proof.saving([u], inside, partners.merges(u, ring))
        supports: list[Support] = [(ordered(u, w),) for w in ring if partners.are_partners(u, w)]
        yield Saving(u, wire, supports, [partners.simplified(fact)])
        listed.add(u)


class _EdgeList:
    """An edge uv is saved if u and v are merged, or else are merged with the ends a and b of a listed edge."""

    def __init__(self, partners: Partners) -> None:
        self.partners, self.proof, self.instance = partners, partners.proof, partners.instance
        self.listed: list[set[int]] = [set() for _ in range(self.instance.n)]
        self.both = cache(self.proof.both)

    def __iter__(self) -> Iterator[Saving]:
        instance = self.instance
        if instance.is_forest():  # then nothing below an edge has been listed, and its one support is plain
            edges = [(child, parent) for parent, child, _ in instance.breadth_first()]
        else:
            edges = in_order(instance, instance.edges, self.partners.are_partners)
        for u, v in edges:
            yield self._saving(u, v)
            self.listed[u].add(v)
            self.listed[v].add(u)

    def _saving(self, u: int, v: int) -> Saving:
        partners, near = self.partners, self.proof.near
        # Each end's cluster stops where a single merge would save the edge.
        ours, our_ring = partners.cluster_of(u, self.listed[v] | {v})
        theirs, their_ring = partners.cluster_of(v, self.listed[u] | {u})
        cases = [(a, b) for a in ours for b in partners.not_apart(v, self.listed[a]) if b != u]
        supports: dict[int, Support] = {}  # by their variables
        facts: list[Fact] = []  # for the search
        premises: list[Fact] = []
        then = dict.fromkeys(partners.merges(u, {v, *our_ring}))
        singles = list(then)
        if beyond := {b for _, b in cases if b not in theirs}:  # the way from v to such a vertex crosses the ring
            singles += (crossings := partners.merges(v, their_ring))
            then.update(dict.fromkeys(near(v, b) for b in beyond))
            premises += [self.proof.cut(near(v, b), theirs, crossings) for b in beyond - their_ring]
        for a, b in cases:
            if b in theirs:
                first, second = sorted([ordered(u, a), ordered(v, b)])
                x, parts = self.both(near(*first), near(*second))
                then[x] = None
                if conflict := partners.conflict(first, second):
                    premises.append(Fact((-x,), premises=[*parts, conflict].copy))
                else:
                    supports[x] = first, second
                    facts += parts
        for x in singles:
            if partners.are_partners(*partners.pair_of(x)):
                supports[x] = (partners.pair_of(x),)
        wire, fact = self.proof.saving([u, v], ours, list(then))

        def justified() -> list[Fact]:
            return [*(partners.refutation(x) for x in singles if x not in supports), *premises, fact]

        needs_support = fact if then.keys() == supports.keys() else Fact((-wire, *supports), premises=justified)
        return Saving(u, wire, list(supports.values()), [needs_support, *facts])
