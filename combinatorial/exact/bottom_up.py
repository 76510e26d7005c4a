"""Carry a recurrence on fronts from a tree's leaves to its root, and read off the best answer's edges.

A front is a list of answers, each a tuple that ends in its trace. With long fronts the traces would fill the memory.
So the pass is cut into stretches, each of which starts from a checkpoint of the open fronts and forgets the traces
before it. On the way back each stretch but the last is run again, which at most doubles the time.
"""

from typing import Any

from combinatorial.exact.list_kernels import is_stopped, list_kernel
from combinatorial.exact.traces import EMPTY, Pairs, items_of

Order = list[tuple[int, int, int]]  # (child, parent, edge)
Checkpoint = list[tuple[int, Any]]  # (vertex, answer) for all open fronts

FREE, KEPT, CONTRACTED = range(3)  # what the conditions make of an edge

# The signal is looked at before each step on long fronts, and now and then before the quick steps on short ones.
LONG_FRONTS, TICK_EVERY = 30, 256  # answers in both fronts together; edges
ROOM_PER_SAVED_ANSWER = 4  # so that checkpoints never take much more memory than traces


@list_kernel
def best_edges(step: Any, best: Any, leaf: Any, edges: Any, problem: Any, room: int, signal: Any) -> list[int]:
    """`step` makes a parent's next front, and `best` picks the trace to follow from the root's.

    `leaf` is the front of a single vertex, `problem` is handed to `step`, and `room` limits the list of pairs.
    """
    order, pairs = leaves_first(edges), [EMPTY]
    contracted, checkpoint = [0][:0], [(0, leaf[0])][:0]  # empty, and of a type that numba can tell
    stretches = [(0, checkpoint, room)]
    while True:
        done, checkpoint = _stretch(step, leaf, order, problem, stretches[-1], pairs, signal)
        if is_stopped(signal):
            return contracted
        if done == len(order):
            break
        room += ROOM_PER_SAVED_ANSWER * len(checkpoint)
        stretches.append((done, checkpoint, room))
    items = items_of([best([answer for _, answer in checkpoint])], pairs)
    while True:
        contracted += [item for item in items if item < len(order)]
        stretches.pop()
        if not stretches:
            return contracted
        _, checkpoint = _stretch(step, leaf, order, problem, stretches[-1], pairs, signal)
        if is_stopped(signal):
            return contracted
        items = items_of([checkpoint[item - len(order)][1][-1] for item in items if item >= len(order)], pairs)


@list_kernel
def _stretch(
    step: Any, leaf: Any, order: Order, problem: Any, start: tuple[int, Checkpoint, int], pairs: Pairs, signal: Any
) -> tuple[int, Checkpoint]:
    """Take edges until the room is used up. Returns how many are done, and the next checkpoint."""
    done, checkpoint, room = start
    fronts = _reopened(checkpoint, leaf, len(order))
    del pairs[1:]
    while done < len(order) and len(pairs) <= room:
        child, parent, e = order[done]
        below, beside = fronts[child], fronts[parent]
        done += 1
        if (len(below) + len(beside) > LONG_FRONTS or not done % TICK_EVERY) and is_stopped(signal):
            break
        fronts[parent], fronts[child] = step(below, e, beside, beside is leaf, problem, pairs, signal), leaf
    return done, [(v, answer) for v, front in enumerate(fronts) if front is not leaf for answer in front]


@list_kernel
def _reopened(checkpoint: Checkpoint, leaf: Any, m: int) -> list[Any]:
    """Each vertex's front. Items below m are edges, and the item m + i stands for the checkpoint's answer i."""
    fronts = [leaf for _ in range(m + 1)]
    for i, (v, answer) in enumerate(checkpoint):
        if fronts[v] is leaf:
            fronts[v] = leaf[:0]
        fronts[v].append(answer[:-1] + (~(m + i),))  # noqa: RUF005  (numba cannot unpack here)
    return fronts


@list_kernel
def leaves_first(edges: Any) -> Order:
    """A tree's edges, each after all below it. The last parent is the root, a centre of the tree.

    No lists of neighbours are needed: the sum of a leaf's remaining edges is its one edge.
    """
    n = len(edges) + 1
    degree, edge_sum = [0] * n, [0] * n
    for e, (u, v) in enumerate(edges):
        degree[u] += 1
        degree[v] += 1
        edge_sum[u] += e
        edge_sum[v] += e
    leaves, order = [v for v in range(n) if degree[v] == 1], []
    for taken in range(n - 1):
        child = leaves[taken]
        e = edge_sum[child]
        u, v = edges[e]
        parent = u + v - child
        order.append((child, parent, e))
        edge_sum[parent] -= e
        degree[parent] -= 1
        if degree[parent] == 1:
            leaves.append(parent)
    return order
