"""How independent jobs share the time and the cores."""

import threading
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from milp_contract.runtime.budget import Budget, OutOfTime

TINY = 40  # edges; such a job hardly frees the interpreter, so threads would only get in each other's way
MIDDLING = 150  # up to here, jobs side by side gain more than several threads on one

Work = Callable[[Budget], object]  # it may raise OutOfTime


class Job(NamedTuple):
    size: int
    work: Work


def share_out(jobs: Iterable[Job], budget: Budget) -> None:
    """Run each job once, small ones first, with a fair share of the time that is left."""
    waiting = sorted(jobs, key=_size)
    tiny, middling = (bisect_right(waiting, size, key=_size) for size in (TINY, MIDDLING))
    if budget.workers == 1 or middling - tiny < 2 * budget.workers:
        return _in_turn(waiting, budget)
    _in_turn(waiting[:tiny], budget.share(0.5))
    share = max(0.1, sum(map(_size, waiting[:middling])) / sum(map(_size, waiting)))
    queues = [partial(_in_turn, waiting[tiny + i : middling : budget.workers]) for i in range(budget.workers)]
    in_parallel(queues, budget.share(share).on(1))
    _in_turn(waiting[middling:], budget)


def _size(job: Job) -> int:
    return job.size


def _in_turn(jobs: list[Job], budget: Budget) -> None:
    size_left = sum(map(_size, jobs))
    for size, work in jobs:
        if not (seconds := budget.seconds_left()):
            return
        with suppress(OutOfTime):
            work(budget if size == size_left else budget.within(max(1.0, seconds * size / size_left)))
        size_left -= size


def in_parallel(jobs: Sequence[Work], budget: Budget) -> None:
    """Threads suffice, as engines and kernels work outside the interpreter's lock. If one job fails, all stop."""
    over = threading.Event()

    def run(work: Work) -> None:
        try:
            with suppress(OutOfTime):
                work(budget.until(over))
        except BaseException:
            over.set()
            raise

    with ThreadPoolExecutor(len(jobs)) as pool:
        try:
            futures = [pool.submit(run, work) for work in jobs]
            while wait(futures, timeout=0.1).not_done:  # on Windows only a wait with a timeout sees Ctrl-C
                pass
            for future in futures:
                future.result()
        finally:
            over.set()
