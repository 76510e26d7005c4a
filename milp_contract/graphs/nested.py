"""A tree of nested sets of savings, which is solved from the leaves up. Windows and dolls are such."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Self, TypeVar


class Nested:
    def __init__(self, inside: Sequence[Self] = (), size: int = 1) -> None:
        """`size` is a leaf's number of savings."""
        self.around: Self | None = None
        self.is_settled = False  # whether more work on it would gain nothing
        self.hold(inside)
        self.size: int = sum(each.size for each in inside) if inside else size

    def hold(self, inside: Sequence[Self]) -> None:
        self.inside = inside
        for each in inside:
            each.around = self

    def settle(self) -> Self | None:
        """Returns the set around it, if that has waited for nothing else."""
        self.is_settled = True
        return self.around if self.around and all(each.is_settled for each in self.around.inside) else None


Set = TypeVar("Set", bound=Nested)


def nest(sets: dict[int, Set], levels: Iterable[Sequence[int]], around: Callable[[list[Set]], Set]) -> list[Set]:
    """Each set stands under one of its vertices, and each level gives every vertex's part. Returns the outermost."""
    for part in levels:
        together = defaultdict(list)
        for v in sets:
            together[part[v]].append(v)
        sets = {v: around([sets[w] for w in (v, *rest)]) if rest else sets[v] for v, *rest in together.values()}
    return list(sets.values())
