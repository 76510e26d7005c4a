"""The dolls, and the cubes into which a question about one is split."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from milp_contract.engines.program import Nesting
from milp_contract.graphs.nested import Nested

Limits = tuple[tuple[int, int], ...]  # for some dolls, by number, the most of their terms that may fail


class Doll(Nested):
    def __init__(self, number: int, halves: Sequence[Doll] = (), term: int = -1) -> None:
        super().__init__(halves)
        self.number, self.term = number, term
        self.least = 0  # of its terms fail, in any solution
        self.attained = self.size  # by some solution. Once the two meet it is settled; no bound rests on that
        self.goal = -1  # the number of failures that is being refuted
        self.cubes: list[Cube] = []  # any solution with no more than that lies in one of these
        self.work = 0  # that it has had

    def shares(self, most: int) -> range:
        """The limits i for the first half such that, if at most so many fail, some i and most − i hold for the two."""
        left, right = self.inside
        return range(max(left.least, most - right.size), min(left.size, most - right.least) + 1)


def dolls_of(nesting: Nesting) -> list[Doll]:
    """Numbered so that each comes after its halves."""
    dolls: list[Doll] = []

    def doll_for(part: Nesting) -> Doll:
        halves = [] if isinstance(part, int) else [doll_for(half) for half in part]
        dolls.append(Doll(len(dolls), halves, part if isinstance(part, int) else -1))
        return dolls[-1]

    doll_for(nesting)
    return dolls


@dataclass(eq=False)
class Cube:
    """The solutions that keep some limits."""

    limits: Limits
    share: float = 1.0  # a guess, of the work on its doll's goal
    parent: Cube | None = None
    owner: object = None  # the seat that works on it
    work: int = 0

    def lies_in(self, cubes: set[Cube]) -> bool:
        return self in cubes or (self.parent is not None and self.parent.lies_in(cubes))

    def split(self, dolls: Sequence[Doll]) -> list[Cube]:
        """Cubes that cover it, by the ways to share the limit of its largest doll. It stays whole if there are none.

        The even shares take longest by far, and are the likeliest to have a solution.
        """
        limits = dict(self.limits)
        while divisible := [dolls[number] for number, most in limits.items() if 1 < dolls[number].size > most]:
            doll = max(divisible, key=lambda doll: doll.size)
            most, (left, right) = limits.pop(doll.number), doll.inside
            parts = [limits | {left.number: i, right.number: most - i} for i in doll.shares(most)]
            if len(parts) > 1:
                weights = [((i + 1) * (len(parts) - i)) ** 2 for i in range(len(parts))]
                return [
                    Cube(tuple(part.items()), self.share * weight / sum(weights), self, self.owner)
                    for part, weight in zip(parts, weights, strict=True)
                ]
            (limits,) = parts
        return [self]
