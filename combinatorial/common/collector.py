"""Less work for the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

RARELY = 300  # collections of younger objects for each full one, where Python has 10


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes millions of containers and next to no cycles, where looking for cycles is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def full_collections_rare() -> Iterator[None]:
    """Each walks through the caller's whole graph, and holds up every thread meanwhile."""
    young, middle, old = gc.get_threshold()
    if not 0 < old < RARELY:  # another solve is running, or the caller has seen to it
        yield
        return
    gc.set_threshold(young, middle, RARELY)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, old)
