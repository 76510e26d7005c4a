"""Kernels of a SAT solver that learns clauses from conflicts, and notes with each the clauses that it follows from.

A certificate needs those hints. The solvers that come with Python packages give none, and finding them afterwards
costs as much as the search. The design is MiniSat's (Eén and Sörensson, SAT 2003), with Glucose's restarts and measure
of clauses (Audemard and Simon, IJCAI 2009). Level 0 holds what is proved, and level 1 all assumptions.

Each given clause has a negative literal. So all variables may be false, and there is never a conflict at level 0.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import kernel
from milp_contract.certificates.branching import Order, bump, clear, decay, make_due, most_active, offer_choices
from milp_contract.certificates.clause_store import (
    ARENA,
    CONFLICTS,
    COPY_FIELDS,
    FALSE,
    GLUE,
    GOOD_GLUE,
    HEAP,
    HISTORY,
    LENGTH,
    LEVEL,
    LIFE,
    NEXT_CHOICE,
    OFFERED,
    OUTPUT,
    PROPAGATED,
    RECORD,
    REDUCTIONS,
    SIZE,
    START,
    TRAIL,
    TRUE,
    WORK,
    Store,
    add_hint,
    forget_idle,
    new_copy,
    new_record,
)

SATISFIED, UNDECIDED = 0, -1  # any other outcome is the record of a clause against the assumptions
IN_CLAUSE, IMPLIED, NOT_IMPLIED, CITED = 1, 2, 4, 8  # marks on variables


class Trail(NamedTuple):
    literals: np.ndarray  # that are true, in the order in which they became so
    level_start: np.ndarray
    level: np.ndarray  # of each variable
    reason: np.ndarray  # the copy that forced each variable, or 0; at level 0, the record of its unit clause
    was_true: np.ndarray  # when it last had a value
    marks: np.ndarray
    marked: np.ndarray  # the number of marked variables, and then those
    stack: np.ndarray  # of a variable, and how far its reason has been read
    clause: np.ndarray  # that is being learnt; after a solution, the true variables
    last_seen: np.ndarray  # for each level, the last conflict whose clause had it
    mean_glue: np.ndarray  # of the last few clauses, and of the last many


@kernel
def add_given(store: Store, trail: Trail, literals: np.ndarray, ends: np.ndarray, records: np.ndarray) -> None:
    """Clauses that end at these places in `literals`. Fills in their records."""
    clause, start = trail.clause, 0
    for c in range(len(ends)):
        size, open_count, positives, trigger = ends[c] - start, 0, 0, 0
        for i in range(size):
            clause[i] = literal = literals[start + i]
            positives, trigger = positives + 1 - (literal & 1), literal >> 1 if literal & 1 else trigger
            if store.truth[literal] != FALSE:
                clause[i], clause[open_count], open_count = clause[open_count], literal, open_count + 1
        record, start = new_record(store, clause, size), ends[c]
        records[c] = record
        if positives > 1:
            store.history[record + NEXT_CHOICE], store.first_choice[trigger] = store.first_choice[trigger], record
        copy = new_copy(store, clause, size, record, 0)
        if open_count == 1 and not store.truth[clause[0]]:
            _assign(store, trail, clause[0], copy)


@kernel
def solve(store: Store, trail: Trail, order: Order, assumptions: np.ndarray, most_work: int) -> int:
    """Search until the work is done, or the arrays are nearly full."""
    count, outcome, since_restart = store.counters, UNDECIDED, 0
    most_work += count[WORK]
    while outcome == UNDECIDED and count[WORK] < most_work and has_room(store, len(trail.level)):
        if not count[LEVEL]:
            outcome = _assume(store, trail, assumptions)
            continue
        conflict = _propagate(store, trail)
        if conflict:
            count[CONFLICTS], since_restart = count[CONFLICTS] + 1, since_restart + 1
            if count[LEVEL] == 1:
                outcome = _against_assumptions(store, trail, order, conflict)
            else:
                _learn(store, trail, order, conflict)
        elif count[CONFLICTS] > (count[REDUCTIONS] + 1) * (1500 + 25 * count[REDUCTIONS]):
            count[REDUCTIONS] += 1
            _backtrack(store, trail, order, 0)
            forget_idle(store)
        elif since_restart > 30 and trail.mean_glue[0] > 1.15 * trail.mean_glue[1]:
            since_restart = 0
            _backtrack(store, trail, order, 1)
        elif not _decide(store, trail, order):
            outcome = SATISFIED
            _list_true(store, trail)
    _backtrack(store, trail, order, 0)
    clear(store, order)
    return outcome


@kernel
def has_room(store: Store, variables: int) -> bool:
    """For what one step can add: a learnt clause, and the records of the variables that it fixes."""
    count = store.counters
    fits_arena = count[ARENA] + variables + COPY_FIELDS < len(store.arena)
    return fits_arena and count[HISTORY] + count[ARENA] + 8 * variables < len(store.history)


@kernel
def _assume(store: Store, trail: Trail, assumptions: np.ndarray) -> int:
    _propagate(store, trail)
    for literal in assumptions:
        if store.truth[literal] == FALSE:
            return trail.reason[literal >> 1]
    trail.level_start[1] = store.counters[OFFERED] = store.counters[TRAIL]
    store.counters[LEVEL] = 1
    for literal in assumptions:
        if not store.truth[literal]:
            _assign(store, trail, literal, 0)
    return UNDECIDED


@kernel
def _decide(store: Store, trail: Trail, order: Order) -> bool:
    count = store.counters
    while count[HEAP] or count[OFFERED] < count[TRAIL]:
        if not count[HEAP]:
            for i in range(count[OFFERED], count[TRAIL]):
                if not trail.literals[i] & 1:
                    offer_choices(store, order, trail.literals[i] >> 1)
            count[OFFERED] = count[TRAIL]
            continue
        x = most_active(store, order)
        if not store.truth[2 * x]:
            count[LEVEL] += 1
            trail.level_start[count[LEVEL]] = count[TRAIL]
            _assign(store, trail, 2 * x + 1 - int(trail.was_true[x]), 0)
            return True
    return False


@kernel
def _list_true(store: Store, trail: Trail) -> None:
    store.counters[OUTPUT] = 0
    for i in range(store.counters[TRAIL]):
        if not trail.literals[i] & 1:
            trail.clause[store.counters[OUTPUT]] = trail.literals[i] >> 1
            store.counters[OUTPUT] += 1


@kernel
def _assign(store: Store, trail: Trail, literal: int, reason: int) -> None:
    x, count = literal >> 1, store.counters
    store.truth[literal], store.truth[literal ^ 1] = TRUE, FALSE
    trail.level[x], trail.reason[x], trail.literals[count[TRAIL]] = count[LEVEL], reason, literal
    count[TRAIL] += 1
    if not count[LEVEL]:
        trail.reason[x] = _unit_record(store, trail, reason)


@kernel
def _unit_record(store: Store, trail: Trail, copy: int) -> int:
    """For the last literal of the trail, which this copy has forced at level 0."""
    arena, last = store.arena, trail.literals[store.counters[TRAIL] - 1 :]
    if arena[copy + SIZE] == 1:
        return arena[copy + RECORD]
    record = new_record(store, last, 1)
    for i in range(copy + COPY_FIELDS, copy + COPY_FIELDS + arena[copy + SIZE]):
        if arena[i] != last[0]:
            add_hint(store, record, trail.reason[arena[i] >> 1])
    add_hint(store, record, arena[copy + RECORD])
    return record


@kernel
def _backtrack(store: Store, trail: Trail, order: Order, level: int) -> None:
    count = store.counters
    if count[LEVEL] > level:
        start = trail.level_start[level + 1]
        for i in range(start, count[TRAIL]):
            literal = trail.literals[i]
            store.truth[literal] = store.truth[literal ^ 1] = 0
            trail.was_true[literal >> 1] = not literal & 1
            make_due(store, order, literal >> 1)
        count[TRAIL] = count[PROPAGATED] = start
        count[LEVEL], count[OFFERED] = level, min(count[OFFERED], start)


@kernel
def _propagate(store: Store, trail: Trail) -> int:
    """Returns a copy that has become false, or 0."""
    count, pool, watches, truth, conflict = store.counters, store.pool, store.watches, store.truth, 0
    while not conflict and count[PROPAGATED] < count[TRAIL]:
        false = trail.literals[count[PROPAGATED]] ^ 1
        start = kept = np.uint32(watches[false, START])
        count[PROPAGATED] += 1
        count[WORK] += 4 + watches[false, LENGTH]
        for at in range(start, start + 2 * watches[false, LENGTH], 2):
            copy, other = pool[np.uint32(at)], pool[np.uint32(at + 1)]
            if truth[np.uint32(other)] != TRUE and not conflict:
                if copy > 0:
                    other = _watch_another(store, copy, false)
                    if other < 0:
                        continue
                if truth[np.uint32(other)] == FALSE:
                    conflict = abs(copy)
                elif not truth[np.uint32(other)]:
                    _assign(store, trail, other, abs(copy))
            pool[kept], pool[np.uint32(kept + 1)], kept = copy, other, np.uint32(kept + 2)
        watches[false, LENGTH] = (kept - start) // 2
    return conflict


@kernel
def _watch_another(store: Store, copy: int, false: int) -> int:
    """Move a watch off a false literal and return −1, or else return the other watched literal.

    Indices are unsigned here and in propagation, which spares each access a test.
    """
    arena, truth, first = store.arena, store.truth, np.uint32(copy + COPY_FIELDS)
    other = arena[first] ^ arena[np.uint32(first + 1)] ^ false
    if truth[np.uint32(other)] != TRUE:
        for i in range(first + 2, first + arena[np.uint32(copy + SIZE)]):
            literal = np.uint32(arena[np.uint32(i)])
            if truth[literal] != FALSE:
                arena[first], arena[np.uint32(first + 1)], arena[np.uint32(i)] = other, literal, false
                end = np.uint32(store.watches[literal, START] + 2 * store.watches[literal, LENGTH])
                store.pool[end], store.pool[np.uint32(end + 1)] = copy, other
                store.watches[literal, LENGTH] += 1
                return -1
    return other


@kernel
def _mark(trail: Trail, x: int, mark: int) -> None:
    if not trail.marks[x]:
        trail.marked[0] += 1
        trail.marked[trail.marked[0]] = x
    trail.marks[x] |= mark


@kernel
def _learn(store: Store, trail: Trail, order: Order, conflict: int) -> None:
    clause, size, glue = trail.clause, 1, 1
    for i in range(1, _resolve(store, trail, order, conflict)):
        if not _is_implied(store, trail, clause[i] >> 1):
            clause[size], size, level = clause[i], size + 1, trail.level[clause[i] >> 1]
            if level > trail.level[clause[1] >> 1]:
                clause[1], clause[size - 1] = clause[size - 1], clause[1]
            glue += int(trail.last_seen[level] != store.counters[CONFLICTS])
            trail.last_seen[level] = store.counters[CONFLICTS]
    record = _record(store, trail, size, conflict)
    _backtrack(store, trail, order, trail.level[clause[1] >> 1] if size > 1 else 0)
    _assign(store, trail, clause[0], new_copy(store, clause, size, record, glue))
    decay(order)
    trail.mean_glue[0] += (glue - trail.mean_glue[0]) / 30
    trail.mean_glue[1] += (glue - trail.mean_glue[1]) / min(5000, store.counters[CONFLICTS])


@kernel
def _resolve(store: Store, trail: Trail, order: Order, copy: int) -> int:
    """Resolve the conflict with reasons until one literal of this level is left, which goes first. Returns the size."""
    arena, size, waiting, at = store.arena, 1, 0, store.counters[TRAIL]
    while True:
        arena[copy + LIFE] = 2 if arena[copy + GLUE] <= GOOD_GLUE else 1
        for i in range(copy + COPY_FIELDS, copy + COPY_FIELDS + arena[copy + SIZE]):
            x = arena[i] >> 1
            if not trail.marks[x] and trail.level[x]:
                _mark(trail, x, IN_CLAUSE)
                bump(order, x)
                if trail.level[x] == store.counters[LEVEL]:
                    waiting += 1
                else:
                    trail.clause[size], size = arena[i], size + 1
        at -= 1
        while not trail.marks[trail.literals[at] >> 1]:
            at -= 1
        copy, waiting = trail.reason[trail.literals[at] >> 1], waiting - 1
        if not waiting:
            trail.clause[0] = trail.literals[at] ^ 1
            return size


@kernel
def _is_implied(store: Store, trail: Trail, x: int) -> bool:
    """Whether the clause's other literals force this one, by a depth-first search through the reasons."""
    arena, stack, depth = store.arena, trail.stack, 0
    if not trail.reason[x]:
        return False
    stack[0, 0], stack[0, 1] = x, 0
    while depth >= 0:
        x, read = stack[depth, 0], stack[depth, 1]
        if read == arena[trail.reason[x] + SIZE]:
            _mark(trail, x, IMPLIED)
            depth -= 1
            continue
        y, stack[depth, 1] = arena[trail.reason[x] + COPY_FIELDS + read] >> 1, read + 1
        if y == x or not trail.level[y] or trail.marks[y] & (IN_CLAUSE | IMPLIED):
            continue
        if not trail.reason[y] or trail.marks[y]:
            for i in range(1, depth + 1):
                _mark(trail, stack[i, 0], NOT_IMPLIED)
            return False
        depth += 1
        stack[depth, 0], stack[depth, 1] = y, 0
    return True


@kernel
def _against_assumptions(store: Store, trail: Trail, order: Order, conflict: int) -> int:
    """Learn that the assumptions which led to the conflict cannot all hold."""
    size = 0
    _mark_literals(store, trail, conflict)
    for at in range(store.counters[TRAIL] - 1, trail.level_start[1] - 1, -1):
        x = trail.literals[at] >> 1
        if trail.marks[x]:
            if trail.reason[x]:
                _mark_literals(store, trail, trail.reason[x])
            else:
                trail.clause[size], size = trail.literals[at] ^ 1, size + 1
    record = _record(store, trail, size, conflict)
    _backtrack(store, trail, order, 0)
    copy = new_copy(store, trail.clause, size, record, size)
    if size == 1:
        _assign(store, trail, trail.clause[0], copy)
    return record


@kernel
def _mark_literals(store: Store, trail: Trail, copy: int) -> None:
    for i in range(copy + COPY_FIELDS, copy + COPY_FIELDS + store.arena[copy + SIZE]):
        _mark(trail, store.arena[i] >> 1, IMPLIED)


@kernel
def _record(store: Store, trail: Trail, size: int, conflict: int) -> int:
    """The hints are the reasons that lead from the clause to the conflict, each after those it needs. Clears marks."""
    arena, stack, depth, record = store.arena, trail.stack, 0, new_record(store, trail.clause, size)
    for i in range(size):
        _mark(trail, trail.clause[i] >> 1, CITED)
    stack[0, 0], stack[0, 1] = conflict, 0
    while depth >= 0:
        copy, read = stack[depth, 0], stack[depth, 1]
        if read == arena[copy + SIZE]:
            add_hint(store, record, arena[copy + RECORD])
            depth -= 1
            continue
        x, stack[depth, 1] = arena[copy + COPY_FIELDS + read] >> 1, read + 1
        if not trail.marks[x] & CITED:
            _mark(trail, x, CITED)
            if trail.level[x]:
                depth += 1
                stack[depth, 0], stack[depth, 1] = trail.reason[x], 0
            else:
                add_hint(store, record, trail.reason[x])
    for i in range(1, trail.marked[0] + 1):
        trail.marks[trail.marked[i]] = 0
    trail.marked[0] = 0
    return record
