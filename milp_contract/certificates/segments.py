"""The cut for a violated path, in pieces that the cuts for other paths can share.

One clause for each way to contract a long path would be far too many. So the path is split at the seams between
dolls, and each segment from u to v gets a variable for d_C(u,v) ≤ d. The search can then learn how short a doll's
savings make its segment, whichever edges they are.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Fact, Hop
from milp_contract.engines.program import Nesting
from milp_contract.presolve.probing import Pair
from milp_contract.presolve.savings import ordered


class Segments:
    def __init__(self, partners: Partners) -> None:
        self.partners, self.proof = partners, partners.proof
        self.seam: dict[int, int] = defaultdict(int)  # for a vertex, the size of the largest doll that is split at it
        self.lengths: dict[Pair, list[int]] = defaultdict(list)  # those that have a variable, in order
        self.defined: set[tuple[Hop, ...]] = set()

    def mark_seams(self, nesting: Nesting, pairs: Sequence[Pair]) -> set[int]:
        """Returns the vertices of the pairs that the nesting holds."""
        if isinstance(nesting, int):
            return set(pairs[nesting])
        left, right = (self.mark_seams(half, pairs) for half in nesting)
        self.seam.update(dict.fromkeys(left & right, len(left | right)))
        return left | right

    def cut(self, path: Sequence[int], hops: Sequence[Hop]) -> list[Fact]:
        """The hops are edges of the path, and make it too short."""
        facts: list[Fact] = []
        hops = self._in_two(path, hops, facts)
        return [*facts, self.partners.shortcut(path[0], path[-1], hops)]

    def _in_two(self, path: Sequence[int], hops: Sequence[Hop], facts: list[Fact]) -> list[Hop]:
        """At most one hop on either side of the greatest seam."""
        middle = max(range(1, len(path) - 1), key=lambda i: (self.seam[path[i]], path[i]))
        first = sum(u in path[:middle] for u, _, _ in hops)
        left, right = (path[: middle + 1], hops[:first]), (path[middle:], hops[first:])
        return [*self._as_one(*left, facts), *self._as_one(*right, facts)]

    def _as_one(self, path: Sequence[int], hops: Sequence[Hop], facts: list[Fact]) -> list[Hop]:
        if len(hops) < 2:
            return list(hops)
        s, t, hops, between = path[0], path[-1], self._in_two(path, hops, facts), self.partners.distances.between
        gaps = zip([s, *(v for _, v, _ in hops)], [*(u for u, _, _ in hops), t], strict=True)
        whole = s, t, sum(d for _, _, d in hops) + sum(between(*gap) for gap in gaps)
        if (whole, *hops) not in self.defined:
            self.defined.add((whole, *hops))
            facts += [self.proof.walk(s, t, hops, whole), *self._shorter_implies_longer(*whole)]
        return [whole]

    def _shorter_implies_longer(self, s: int, t: int, d: int) -> Iterator[Fact]:
        lengths = self.lengths[ordered(s, t)]
        if lengths[(i := bisect_left(lengths, d)) : i + 1] != [d]:
            lengths.insert(i, d)
            for shorter, longer in pairwise(lengths[max(0, i - 1) : i + 2]):
                yield self.proof.walk(s, t, [(s, t, shorter)], (s, t, longer))
