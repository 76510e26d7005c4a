"""Less work for the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

RARELY = 20_000  # new containers until a collection, where Python has 700
MANY = 100_000  # new containers


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes millions of containers and next to no cycles, where looking for cycles is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > MANY and not gc.get_freeze_count():
                gc.freeze()  # with `unfreeze`, this makes them old without looking at each, twice over
                gc.unfreeze()
            gc.enable()


@contextmanager
def collections_rare() -> Iterator[None]:
    """A full one walks through the caller's whole graph, and holds up every thread meanwhile."""
    young, middle, old = gc.get_threshold()
    if not 0 < young < RARELY:  # another solve is running, or the caller has seen to it
        yield
        return
    gc.set_threshold(RARELY, middle, old)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, old)
