"""The outcome of presolve: the pairs that get a variable, their conflicts, and what they can save."""

from dataclasses import dataclass
from functools import reduce
from operator import or_

from milp_contract.graphs import bitsets
from milp_contract.graphs.region import Region
from milp_contract.presolve.probing import Mergeable, Pair, conflicts
from milp_contract.presolve.savings import ordered, savings
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge

MAX_PAIRS = 25_000  # conflicts take a bit for every two


@dataclass(frozen=True)
class Merges:
    """A merge is known by its index in `pairs`."""

    pairs: list[Pair]
    conflicts: list[int]  # for each merge, a bitset of those that it excludes
    savings: list[list[tuple[int, ...]]]  # for each edge or vertex, the sets of merges that would save it


def merges_of(region: Region, mergeable: Mergeable, budget: Budget) -> Merges:
    instance = region.instance
    supports = savings(instance, mergeable, budget)
    pairs = [ordered(*instance.edges[e]) for e in mergeable.edges]
    pair_count = (sum(partners.bit_count() for partners in mergeable.partners) - region.k) // 2
    # Pairs that are not adjacent tighten the model, and are needed only for waivers and supports. Along long chains
    # they are many, and the path rows say as much.
    needed = instance.problem.weak or not {pair for some in supports for support in some for pair in support} <= set(
        pairs
    )
    if needed or pair_count <= 3 * len(pairs):
        if pair_count > MAX_PAIRS:
            raise TooLarge
        pairs = [(u, v) for v, mates in enumerate(mergeable.partners) for u in bitsets.members(mates & (1 << v) - 1)]
    if len(pairs) > MAX_PAIRS:
        raise TooLarge
    index = {pair: y for y, pair in enumerate(pairs)}
    excluded = conflicts(region, mergeable, pairs, budget)
    indexed = ([tuple(index[pair] for pair in support) for support in some] for some in supports)
    possible = ([support for support in some if not excluded[support[0]] >> support[-1] & 1] for some in indexed)
    if forced := [excluded[index[ordered(*instance.edges[e])]] for e in instance.conditions.merge]:
        lost = set(bitsets.members(reduce(or_, forced)))  # no answer makes a merge in conflict with one that all make
        possible = ([support for support in some if lost.isdisjoint(support)] for some in possible)
    return Merges(pairs, excluded, [some for some in possible if some])
