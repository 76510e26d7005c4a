"""Telling the caller how a solve goes."""

import threading
import time
from collections.abc import Callable

from milp_contract.result import Result
from milp_contract.runtime.bracket import Bracket
from milp_contract.runtime.budget import Progress
from milp_contract.solver.components import Components

PROGRESS_SECONDS = 0.1


def announcer(
    progress: Callable[[Progress], object] | None, standing: Components | Bracket | Result, began: float
) -> Callable[..., None]:
    """Calls `progress` from one thread at a time, and not too often."""
    due, lock = 0.0, threading.Lock()

    def announce(phase: str, always: bool = False) -> None:
        nonlocal due
        if progress:
            with lock:
                if always or time.monotonic() >= due:
                    done = standing.done if isinstance(standing, Components) else None
                    progress(Progress(phase, standing.value, standing.bound, time.monotonic() - began, done))
                    due = time.monotonic() + PROGRESS_SECONDS

    return announce
