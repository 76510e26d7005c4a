"""How many threads one step runs on."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.scheduler import POLL_SECONDS

_thread_pools = cache(ThreadpoolController)
_limiting = threading.Lock()  # the limit holds for the whole process


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Its threads wait for each other by spinning, which is many times slower while the cores are in use."""
    with _limiting, _thread_pools().limit(limits=1, user_api="blas"):
        yield


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(jobs: Sequence[Callable[[Budget], object]], budget: Budget) -> None:
    """Threads suffice, as kernels work outside the interpreter's lock. If one job fails, all stop."""
    over = threading.Event()

    def run(job: Callable[[Budget], object]) -> None:
        try:
            job(budget.until(over))
        except OutOfTime:
            pass
        except BaseException:
            over.set()
            raise

    with ThreadPoolExecutor(len(jobs)) as pool:
        try:
            futures = [pool.submit(run, job) for job in jobs]
            while wait(futures, timeout=POLL_SECONDS).not_done:
                pass
            for future in futures:
                future.result()
        finally:
            over.set()
    budget.tick()
