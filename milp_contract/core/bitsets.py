"""Sets of small integers as the bits of one Python integer."""

from collections.abc import Iterator

import numpy as np


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def from_rows(matrix: np.ndarray) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(matrix, axis=1, bitorder="little")]


def reach(neighbours: list[int], start: int, within: int, goal: int = 0) -> int:
    """What `start` reaches through `within`. The search ends early once it meets the goal."""
    reached = frontier = start
    while frontier and not reached & goal:
        around = 0
        while frontier:
            v = frontier.bit_length() - 1
            around |= neighbours[v]
            frontier ^= 1 << v
        frontier = around & within & ~reached
        reached |= frontier
    return reached
