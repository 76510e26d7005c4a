"""Sets of small integers as the bits of one Python integer."""

from collections.abc import Iterator

import numpy as np


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def from_rows(matrix: np.ndarray) -> list[int]:
    packed, width = np.packbits(matrix, axis=1, bitorder="little").tobytes(), (matrix.shape[1] + 7) // 8
    return [int.from_bytes(packed[i * width : (i + 1) * width], "little") for i in range(len(matrix))]


def to_rows(sets: list[int]) -> np.ndarray:
    """A square matrix."""
    count, width = len(sets), len(sets) // 8 + 1
    packed = np.frombuffer(b"".join([bits.to_bytes(width, "little") for bits in sets]), np.uint8)
    return np.unpackbits(packed.reshape(count, width), axis=1, count=count, bitorder="little").view(bool)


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
