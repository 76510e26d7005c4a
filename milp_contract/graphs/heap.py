"""A binary heap for compiled searches. It is an array of (key, item) rows, and the caller keeps its size."""

import numpy as np

from combinatorial.common.compiling import kernel


def empty_heap(capacity: int, keys: type = np.int64) -> np.ndarray:
    return np.zeros((capacity + 1, 2), dtype=keys)


@kernel
def push(heap: np.ndarray, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    at = size
    while at and heap[(at - 1) >> 1, 0] > key:
        parent = (at - 1) >> 1
        heap[at, 0], heap[at, 1] = heap[parent, 0], heap[parent, 1]
        at = parent
    heap[at, 0], heap[at, 1] = key, item
    return size + 1


@kernel
def pop(heap: np.ndarray, size: int) -> tuple[int, int]:
    """The item with the least key, and the new size."""
    least, size = int(heap[0, 1]), size - 1
    key, item = heap[size, 0], heap[size, 1]
    at, child = 0, 1
    while child < size:
        child += int(heap[child + 1, 0] < heap[child, 0])  # the row past the end holds `key`, which ends the loop
        if heap[child, 0] >= key:
            break
        heap[at, 0], heap[at, 1] = heap[child, 0], heap[child, 1]
        at, child = child, 2 * child + 1
    heap[at, 0], heap[at, 1] = key, item
    return least, size
