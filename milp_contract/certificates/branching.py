"""Kernels that choose the SAT solver's next decision: the variable most active in recent conflicts, among those due.

Setting all open variables to false satisfies every clause but those that leave a choice between positive literals.
So only such choices are ever due, and a search about a small part of a large graph stays there.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from milp_contract.certificates.clause_store import HEAP, NEXT_CHOICE, RECORD_FIELDS, SIZE, Store

DECAY = 0.93


class Order(NamedTuple):
    activity: np.ndarray  # of each variable; that of the unused variable 0 is what a conflict adds
    heap: np.ndarray  # from index 1
    place: np.ndarray  # of each variable in the heap, or 0


@kernel
def make_due(store: Store, order: Order, x: int) -> None:
    if not order.place[x]:
        store.counters[HEAP] += 1
        _rise(order, x, store.counters[HEAP])


@kernel
def offer_choices(store: Store, order: Order, x: int) -> None:
    """Of a variable that has become true."""
    history, record = store.history, store.first_choice[x]
    while record:
        for i in range(record + RECORD_FIELDS, record + RECORD_FIELDS + history[record + SIZE]):
            if not store.truth[history[i]]:
                make_due(store, order, history[i] >> 1)
        record = history[record + NEXT_CHOICE]


@kernel
def bump(order: Order, x: int) -> None:
    order.activity[x] += order.activity[0]
    if order.place[x]:
        _rise(order, x, order.place[x])


@kernel
def decay(order: Order) -> None:
    order.activity[0] /= DECAY
    if order.activity[0] > 1e100:
        for x in range(len(order.activity)):
            order.activity[x] *= 1e-100


@kernel
def clear(store: Store, order: Order) -> None:
    for i in range(1, store.counters[HEAP] + 1):
        order.place[order.heap[i]] = 0
    store.counters[HEAP] = 0


@kernel
def most_active(store: Store, order: Order) -> int:
    """Take it off the heap, which is not empty."""
    heap, activity, size = order.heap, order.activity, store.counters[HEAP] - 1
    top, last, at = heap[1], heap[size + 1], 1
    while 2 * at <= size:
        child = 2 * at + int(2 * at < size and activity[heap[2 * at + 1]] > activity[heap[2 * at]])
        if activity[heap[child]] <= activity[last]:
            break
        heap[at] = heap[child]
        order.place[heap[at]], at = at, child
    heap[at], order.place[last] = last, at
    store.counters[HEAP], order.place[top] = size, 0
    return top


@kernel
def _rise(order: Order, x: int, at: int) -> None:
    heap = order.heap
    while at > 1 and order.activity[heap[at >> 1]] < order.activity[x]:
        heap[at] = heap[at >> 1]
        order.place[heap[at]], at = at, at >> 1
    heap[at], order.place[x] = x, at
