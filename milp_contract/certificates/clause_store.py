"""The arrays of the SAT solver in `learning.py`, and the kernels that keep its clauses.

A variable x has the literals 2x and, for "not x", 2x + 1. Each clause has a lasting record in `history`, with the
records of the clauses that it follows from. While the search uses it, it also has a copy in `arena`, whose first two
literals are watched.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel

# A record's fields, after which come its literals and then its hints. PLACE is its number in the file, once written.
SIZE, HINTS, PLACE, NEXT_CHOICE, RECORD_FIELDS = range(5)
# A copy's fields besides SIZE. GLUE is the number of levels that a learnt clause spanned, and 0 for a given one.
RECORD, GLUE, LIFE, COPY_FIELDS = range(1, 5)
# A watch list's fields. It has room for every clause with its literal, so propagation never has to move it.
START, LENGTH, ROOM, OCCURRENCES = range(4)
# The counters: how much of some arrays is in use, and how far the search has come.
HISTORY, ARENA, POOL, HEAP, TRAIL, PROPAGATED, OFFERED, LEVEL, WORK, CONFLICTS, REDUCTIONS, OUTPUT = range(12)

TRUE, FALSE = 1, -1
LASTING_GLUE, GOOD_GLUE = 2, 6


class Store(NamedTuple):
    counters: np.ndarray
    history: np.ndarray
    arena: np.ndarray
    watches: np.ndarray  # for each literal, its list in the pool
    pool: np.ndarray  # pairs of a copy, negated if it is binary, and another of its literals
    truth: np.ndarray  # of each literal
    first_choice: np.ndarray  # for each variable, a chain of the given clauses that leave a choice once it is true


def pool_size(arena_size: int, variables: int) -> int:
    """Enough for `rebuild_watches`, and as much again for lists that grow."""
    return 6 * arena_size + 32 * variables


@kernel
def new_record(store: Store, literals: np.ndarray, size: int) -> int:
    history, record = store.history, store.counters[HISTORY]
    history[record + SIZE] = size
    for i in range(size):
        history[record + RECORD_FIELDS + i] = literals[i]
    store.counters[HISTORY] += RECORD_FIELDS + size
    return record


@kernel
def add_hint(store: Store, record: int, hint: int) -> None:
    """To the last record."""
    store.history[store.counters[HISTORY]] = hint
    store.counters[HISTORY] += 1
    store.history[record + HINTS] += 1


@kernel
def new_copy(store: Store, literals: np.ndarray, size: int, record: int, glue: int) -> int:
    arena, watches, copy = store.arena, store.watches, store.counters[ARENA]
    arena[copy + SIZE], arena[copy + RECORD], arena[copy + GLUE], arena[copy + LIFE] = size, record, glue, 1
    store.counters[ARENA] += COPY_FIELDS + size
    has_room = True
    for i in range(size):
        arena[copy + COPY_FIELDS + i] = literal = literals[i]
        watches[literal, OCCURRENCES] += 1
        if watches[literal, OCCURRENCES] > watches[literal, ROOM]:
            has_room = has_room and _widen(store, literal)
    if has_room:
        _watch(store, copy)
    else:
        rebuild_watches(store)
    return copy


@kernel
def _widen(store: Store, literal: int) -> bool:
    watches, pool, start = store.watches, store.pool, store.counters[POOL]
    room = 2 * watches[literal, OCCURRENCES] + 2
    if start + 2 * room > len(pool):
        return False
    for i in range(2 * watches[literal, LENGTH]):
        pool[start + i] = pool[watches[literal, START] + i]
    watches[literal, START], watches[literal, ROOM] = start, room
    store.counters[POOL] += 2 * room
    return True


@kernel
def _watch(store: Store, copy: int) -> None:
    arena, first = store.arena, copy + COPY_FIELDS
    for i in range(2 if arena[copy + SIZE] > 1 else 0):
        literal = arena[first + i]
        end = store.watches[literal, START] + 2 * store.watches[literal, LENGTH]
        store.pool[end], store.pool[end + 1] = -copy if arena[copy + SIZE] == 2 else copy, arena[first + 1 - i]
        store.watches[literal, LENGTH] += 1


@kernel
def rebuild_watches(store: Store) -> None:
    watches, start, copy = store.watches, 0, 1
    for literal in range(len(watches)):
        room = 3 * watches[literal, OCCURRENCES] // 2 + 2
        watches[literal, START], watches[literal, LENGTH], watches[literal, ROOM] = start, 0, room
        start += 2 * room
    store.counters[POOL] = start
    while copy < store.counters[ARENA]:
        _watch(store, copy)
        copy += COPY_FIELDS + store.arena[copy + SIZE]


@kernel
def forget_idle(store: Store) -> None:
    """Drop the learnt clauses that have not been used of late. Copies move, so no decision may be in force."""
    arena, copy, kept = store.arena, 1, 1
    while copy < store.counters[ARENA]:
        end = copy + COPY_FIELDS + arena[copy + SIZE]
        if arena[copy + GLUE] <= LASTING_GLUE or arena[copy + LIFE]:
            arena[copy + LIFE] = max(0, arena[copy + LIFE] - 1)
            for i in range(copy, end):
                arena[kept] = arena[i]
                kept += 1
        else:
            for i in range(copy + COPY_FIELDS, end):
                store.watches[arena[i], OCCURRENCES] -= 1
        copy = end
    store.counters[ARENA] = kept
    rebuild_watches(store)


@kernel
def unwritten_ancestors(history: np.ndarray, record: int, found: np.ndarray) -> int:
    """List this record and all that it rests on, as far as they have no place in the file yet, and mark them."""
    found[0], history[record + PLACE], count, done = record, -1, 1, 0
    while done < count:
        record, done = found[done], done + 1
        start = record + RECORD_FIELDS + history[record + SIZE]
        for i in range(start, start + history[record + HINTS]):
            if not history[history[i] + PLACE]:
                found[count], history[history[i] + PLACE], count = history[i], -1, count + 1
    return count
