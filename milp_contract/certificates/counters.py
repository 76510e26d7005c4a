"""Counting by sorting networks, which is how a certificate does sums."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate

from milp_contract.certificates.sat import Sat


@dataclass(eq=False)
class UnaryCounter:
    """Wires that stand for some savings. The i-th, from 0, is true only if more than i of those are made."""

    wires: list[int]
    attained: int  # how many of the savings some feasible answer makes
    size: int = 1  # how many savings they are
    halves: tuple[list[int], list[int]] = ([], [])  # the wires that it was merged from

    def cases(self) -> list[list[int]]:
        """The ways to share the last wire's count between the halves, as their wires. The most even come first."""
        (left, right), count = self.halves, len(self.wires)
        shares = range(max(0, count - len(right)), min(len(left), count) + 1)
        evenly = sorted(shares, key=lambda i: abs(2 * i - shares[0] - shares[-1]))
        return [left[:i][-1:] + right[: count - i][-1:] for i in evenly]


def joined(counters: list[UnaryCounter], sat: Sat) -> UnaryCounter:
    """One in the place of several. Neighbours in the list are joined first."""
    if len(counters) == 1:
        return counters[0]
    sums = list(accumulate(counter.size for counter in counters))
    split = min(range(1, len(counters)), key=lambda i: abs(2 * sums[i - 1] - sums[-1]))
    left, right = joined(counters[:split], sat), joined(counters[split:], sat)
    wires = _merged(left.wires, right.wires, sat)
    return UnaryCounter(wires, left.attained + right.attained, sums[-1], (left.wires, right.wires))


def _merged(left: list[int], right: list[int], sat: Sat) -> list[int]:
    """Batcher's odd-even merge."""
    if not left or not right:
        return left + right
    if len(left) == len(right) == 1:
        either, both, facts = sat.proof.sort(left[0], right[0])
        sat.add(*facts)
        return [either, both]
    sat.budget.tick()
    even, odd = _merged(left[::2], right[::2], sat), _merged(left[1::2], right[1::2], sat)
    pairs = min(len(odd), len(even) - 1)
    middle = [wire for i in range(pairs) for wire in _merged([odd[i]], [even[i + 1]], sat)]
    return [even[0], *middle, *odd[pairs:], *even[pairs + 1 :]]
