"""Kernels that work on lists of tuples of integers, and so are quick as plain Python too.

The interpreter sorts and bisects in C. Machine code gets its own versions of these, and its own way of being stopped.
"""

from __future__ import annotations

import threading
from bisect import bisect_right
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import Any

import numpy as np

from combinatorial.common.compiling import Function

POLL_SECONDS = 0.02

_helpers: list[Callable[..., Any]] = []


def list_kernel(function: Function) -> Function:
    """Mark a function that compiled code may call, and that may make lists or lengthen them."""
    _helpers.append(function)
    return function


def in_order(items: list[Any]) -> list[Any]:
    """The items sorted. The given list is used up."""
    items.sort()
    return items


def is_stopped(signal: Any) -> bool:
    """In the interpreter the signal is a `tick`, which raises. In machine code it is a flag, and the kernel returns."""
    signal()
    return False


def run_stoppably(entry: Callable[..., Any], arguments: tuple[Any, ...], tick: Callable[[], None]) -> Any:
    """Run machine code in a thread while this one ticks. What a stopped kernel returns is never looked at."""
    flag, outcome = np.zeros(1, np.bool_), Future[Any]()

    def run() -> None:
        try:
            outcome.set_result(entry(*arguments, flag))
        except BaseException as error:
            outcome.set_exception(error)

    tick()
    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
        thread.join(POLL_SECONDS)
        while not outcome.done():
            tick()
            thread.join(POLL_SECONDS)
        return outcome.result()
    finally:
        flag[0] = True


@cache
def register_with_numba() -> None:
    from numba.extending import overload, register_jitable

    for helper in _helpers:
        register_jitable(no_cpython_wrapper=True, no_cfunc_wrapper=True)(helper)
    overload(in_order, strict=False)(lambda items: _merge_sort)
    overload(bisect_right, strict=False)(lambda items, x: _bisect_right)
    overload(is_stopped, strict=False)(lambda signal: _is_set)


def _is_set(signal: Any) -> bool:
    return signal[0]


def _bisect_right(items: list[int], x: int) -> int:
    low, high = 0, len(items)
    while low < high:
        middle = (low + high) >> 1
        if x < items[middle]:
            high = middle
        else:
            low = middle + 1
    return low


def _merge_sort(items: list[Any]) -> list[Any]:
    """Merges the rising runs, which are few in what the kernels sort. Numba's quicksort is at its worst on those."""
    n = len(items)
    middle = _end_of_run(items, 0)
    if middle == n:
        return items
    merged = items.copy()
    while middle < n:
        start, first_end = 0, 0
        while start < n:
            end = _end_of_run(items, middle)
            _merge(items, start, middle, end, merged)
            start, middle, first_end = end, _end_of_run(items, end), first_end or end
        items, merged = merged, items
        middle = n if first_end == n else _end_of_run(items, 0)
    return items


@list_kernel
def _end_of_run(items: list[Any], start: int) -> int:
    end = min(start + 1, len(items))
    while end < len(items) and not items[end] < items[end - 1]:
        end += 1
    return end


@list_kernel
def _merge(items: list[Any], start: int, middle: int, end: int, merged: list[Any]) -> None:
    left, right = start, middle
    for at in range(start, end):
        if left == middle or (right < end and items[right] < items[left]):
            merged[at], right = items[right], right + 1
        else:
            merged[at], left = items[left], left + 1
