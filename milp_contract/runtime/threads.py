"""For one step that has work for several threads."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.scheduler import POLL_SECONDS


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
