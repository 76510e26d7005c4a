"""Optimal contractions of weighted trees (Theorem 5) and optimal weak ones (Theorem 6).

From the leaves up, each subtree keeps a front of answers that no other beats. Loads are integers (see `load_weights`):
a contracted edge adds q·ℓ and any other (q − p)·ℓ. Each recurrence is written once. It runs as machine code where that
pays and every load fits in 64 bits, and otherwise as plain Python, on integers of any size.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from combinatorial.common.compiling import Kernels
from combinatorial.exact import bottom_up, fronts, list_kernels, traces, weak_fronts
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance, load_weights
from combinatorial.problem.tolerance import Affine

_Recurrence = Callable[..., list[int]]

LONGEST = 2**61  # p times all lengths together; the recurrences form nothing above three times this
COMPILED_FROM = 64  # edges; below this, starting a thread costs more than machine code saves
PATIENCE_SECONDS = 0.3  # with the interpreter, before the machine code is loaded
IMPATIENT_FROM = 50_000  # edges; the interpreter is then sure to need that long
ROOM, ROOM_PER_EDGE = 2**23, 16  # integers in traces, from one checkpoint to the next


class _MachineCodeIsReady(Exception):
    """Ends the interpreter's run, which machine code soon overtakes."""


def contract_tree(instance: Instance, tolerance: Affine, tick: Callable[[], None] = lambda: None) -> list[int]:
    """An optimal contraction of a tree with positive lengths. `tick` may raise to end the work."""
    return _solve(fronts.best_contraction, instance, tolerance, tick)


def contract_tree_weakly(instance: Instance, tolerance: Affine, tick: Callable[[], None] = lambda: None) -> list[int]:
    """An optimal weak contraction of a tree with positive lengths and at least one edge."""
    return _solve(weak_fronts.best_weak_contraction, instance, tolerance, tick)


def _solve(recurrence: _Recurrence, instance: Instance, tolerance: Affine, tick: Callable[[], None]) -> list[int]:
    if not instance.m:
        return []
    p, q, limit = load_weights(tolerance)
    total = sum(instance.lengths)
    numbers = p, q, min(limit, q * total), ROOM + ROOM_PER_EDGE * instance.m  # no path has a load above q·total
    if instance.m < COMPILED_FROM or p * total >= LONGEST:
        return recurrence(instance.edges, instance.lengths, _fates(instance).tolist(), *numbers, tick)
    patience = time.monotonic() + (PATIENCE_SECONDS if instance.m < IMPATIENT_FROM else 0)

    def tick_until_ready() -> None:
        tick()
        if time.monotonic() >= patience and KERNELS.ready():
            raise _MachineCodeIsReady

    if not KERNELS.loaded:
        with suppress(_MachineCodeIsReady):
            tick_until_ready()
            return recurrence(instance.edges, instance.lengths, _fates(instance).tolist(), *numbers, tick_until_ready)
    return list_kernels.run_stoppably(KERNELS(recurrence), (*_as_arrays(instance), *numbers), tick)


def _as_arrays(instance: Instance) -> tuple[Any, Any, Any]:
    ends = np.fromiter(chain.from_iterable(instance.edges), np.int64, 2 * instance.m)
    return ends.reshape(-1, 2), np.array(instance.lengths, np.int64), _fates(instance)


def _fates(instance: Instance) -> np.ndarray:
    """In a tree, an edge lies inside a cluster only if it is contracted."""
    fates = np.full(instance.m, bottom_up.FREE, np.int64)
    fates[list(instance.barred)], fates[list(instance.conditions.merge)] = bottom_up.KEPT, bottom_up.CONTRACTED
    return fates


def contract_tree_greedily(instance: Instance, tolerance: Affine) -> list[int]:
    """A feasible answer in one pass. Every path is two that lead away from the root, and each gets half of β."""
    p, q, limit = load_weights(tolerance)
    loads, contracted = [0] * instance.n, []
    for parent, child, e in instance.breadth_first():
        loads[child] = loads[parent] + q * instance.lengths[e]
        if 2 * loads[child] <= limit:
            contracted.append(e)
        else:
            loads[child] = max(0, loads[child] - p * instance.lengths[e])
    return contracted[:-1] if instance.problem.weak and len(contracted) == instance.m else contracted


def _warm_up() -> None:
    list_kernels.register_with_numba()
    arrays = _as_arrays(Instance(2, [(0, 1)], [1], Problem(Affine(1, 1))))
    for recurrence in (fronts.best_contraction, weak_fronts.best_weak_contraction):
        KERNELS(recurrence)(*arrays, 1, 1, 1, 1, np.zeros(1, np.bool_))


_SOURCES = [module.__name__ for module in (bottom_up, fronts, list_kernels, traces, weak_fronts)]
KERNELS = Kernels(_warm_up, _SOURCES, allocating=True)
