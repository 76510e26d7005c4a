"""Work on several threads, with the results in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import TypeVar

Item = TypeVar("Item")
Done = TypeVar("Done")


def in_order(
    work: Callable[[Item], Done], items: Iterable[Item | None], pool: Executor, ahead: int
) -> Iterator[tuple[Item, Done] | None]:
    """Unlike `pool.map`, it takes only so many items ahead. None says that there is no item yet, and is passed on."""
    running: deque[tuple[Item, Future[Done]]] = deque()

    def oldest() -> tuple[Item, Done]:
        item, future = running.popleft()
        return item, future.result()

    for item in items:
        if item is not None:
            running.append((item, pool.submit(work, item)))
        while running and (item is None or len(running) > ahead or running[0][1].done()):
            yield oldest()
        if item is None:
            yield None
    while running:
        yield oldest()
