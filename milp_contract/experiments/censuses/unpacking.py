"""From lines of graph6 and sparse6 to bit masks. A line that is in any way unusual is left to the ordinary reader."""

from typing import Any

import numpy as np

from combinatorial.common.compiling import kernel

UNREAD = -1
_COLON, _FIRST, _LAST = map(ord, ":?~")  # a character holds six bits, as its code less that of the first
_BITS = 6


def declared_sizes(text: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The number of vertices that each line begins with, or 63 for any more. Of a bad line it means nothing."""
    first = text[starts[:-1] + (text[starts[:-1]] == _COLON)]
    return first.clip(_FIRST, _LAST).astype(np.int64) - _FIRST


def unpack_each(text: np.ndarray, starts: np.ndarray, sizes: np.ndarray, edges: np.ndarray, graphs: np.ndarray) -> None:
    """Line g is `text[starts[g]:starts[g + 1]]`, with its line feed. `graphs` is zeros, and wide enough for each."""
    for g in range(len(sizes)):
        is_sparse = text[starts[g]] == _COLON
        start, end = starts[g] + (1 if is_sparse else 0), starts[g + 1] - 1
        is_usual = start < end and text[start] != _LAST
        for place in range(start, end if is_usual else start):
            is_usual &= _FIRST <= text[place] <= _LAST
        n, m = _digit(text[start]), UNREAD
        if is_usual and is_sparse:
            m = _sparse6(text[start + 1 : end], n, graphs[g])
        elif is_usual:
            m = _graph6(text[start + 1 : end], n, graphs[g])
        sizes[g], edges[g] = (UNREAD if m == UNREAD else n), m


@kernel
def _graph6(body: np.ndarray, n: int, neighbours: np.ndarray) -> int:
    """A bit for each pair of vertices."""
    if len(body) != (n * (n - 1) // 2 + _BITS - 1) // _BITS:
        return UNREAD
    m = place = 0
    for v in range(1, n):
        for u in range(v):
            is_edge = _bit(body, place)
            neighbours[u] |= is_edge << v
            neighbours[v] |= is_edge << u
            m, place = m + is_edge, place + 1
    return m


@kernel
def _sparse6(body: np.ndarray, n: int, neighbours: np.ndarray) -> int:
    """Records of a bit, which steps to the next vertex v, and a vertex u: a jump if it is later, and else an edge."""
    width = 1
    while 1 << width < n:
        width += 1
    m = v = 0
    for place in range(0, _BITS * len(body) - width, width + 1):
        v, u = v + _bit(body, place), 0
        for digit in range(width):
            u = 2 * u + _bit(body, place + 1 + digit)
        if u > v:
            v = u
        elif v < n:
            if u == v or neighbours[v] >> u & 1:  # a loop or a parallel edge, which needs a notice
                return UNREAD
            neighbours[u] |= 1 << v
            neighbours[v] |= 1 << u
            m += 1
    return m


@kernel
def _bit(body: np.ndarray, place: int) -> int:
    return _digit(body[place // _BITS]) >> (_BITS - 1 - place % _BITS) & 1


@kernel
def _digit(character: Any) -> Any:
    return np.int64(character) - _FIRST  # as a byte it would wrap around
