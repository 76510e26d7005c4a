"""The objects that a Dask worker keeps from one call to the next. All of this runs on the worker."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from milp_contract.runtime.budget import Budget, OutOfTime

STALE_SECONDS = 120  # one with no task for so long has lost its caller


class Resident(Protocol):
    def perform(self, task: Any, budget: Budget) -> Any: ...


class Key(NamedTuple):
    session: str
    name: str
    tasks: int  # that it has had before


_residents: dict[Key, tuple[Resident, float]] = {}  # under the key of the next task, with the time of the last
_stops: dict[str, threading.Event] = {}


def perform(key: Key, make: Callable[[Budget], Resident] | None, task: object) -> Any:
    """Its report. None if the session has ended, or the task builds on one that was not the last here."""
    resident, _ = _residents.pop(key, (None, 0))
    for other, (_, last) in _residents.copy().items():
        if time.monotonic() > last + STALE_SECONDS:
            _residents.pop(other, None)
    budget = Budget(stops=(_stops.setdefault(key.session, threading.Event()),))
    try:
        budget.tick()
        if not (resident := make(budget) if make else resident):
            return None
        report = resident.perform(task, budget)
        budget.tick()
    except OutOfTime:
        return None
    _residents[key._replace(tasks=key.tasks + 1)] = resident, time.monotonic()
    return report


def end(session: str) -> None:
    _stops.setdefault(session, threading.Event()).set()
    for key in _residents.copy():
        if key.session == session:
            _residents.pop(key, None)
