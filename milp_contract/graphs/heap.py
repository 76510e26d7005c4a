"""A heap for compiled searches. It is an array with a row of keys and a row of items, and the caller keeps its size.

Each node has four children, of which the least is found without a branch. That nearly halves Dijkstra's time.
"""

import numpy as np

from combinatorial.common.compiling import kernel

ONE, TWO, THREE = np.uint64(1), np.uint64(2), np.uint64(3)  # unsigned indices spare numba a test for negative ones


def empty_heap(capacity: int, keys: type = np.int64) -> np.ndarray:
    return np.zeros((2, capacity + 4), dtype=keys)


@kernel
def push(heap: np.ndarray, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    at = np.uint64(size)
    while at and heap[0, (at - ONE) >> TWO] > key:
        parent = (at - ONE) >> TWO
        heap[0, at], heap[1, at] = heap[0, parent], heap[1, parent]
        at = parent
    heap[0, at], heap[1, at] = key, item
    return size + 1


@kernel
def pop(heap: np.ndarray, size: int) -> tuple[int, int]:
    """The item with the least key, and the new size."""
    least, end = int(heap[1, 0]), np.uint64(size - 1)
    key, item = heap[0, end], heap[1, end]
    heap[0, end + ONE] = heap[0, end + TWO] = key  # so that a missing child is never the least
    at, child = np.uint64(0), ONE
    while child < end:
        a, b, c, d = heap[0, child], heap[0, child + ONE], heap[0, child + TWO], heap[0, child + THREE]
        left, right = np.uint64(b < a), TWO + np.uint64(d < c)
        smallest = min(min(a, b), min(c, d))
        if smallest >= key:
            break
        child += left + (right - left) * np.uint64(min(c, d) < min(a, b))
        heap[0, at], heap[1, at] = smallest, heap[1, child]
        at, child = child, (child << TWO) + ONE
    heap[0, at], heap[1, at] = key, item
    return least, size - 1
