"""The dolls as an engine whose refuters sit on the workers of a Dask cluster, one on each thread."""

from __future__ import annotations

import secrets
import threading
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TYPE_CHECKING

from milp_contract.engines import POLL_SECONDS, Query
from milp_contract.engines.dolls.agenda import Agenda, Assignment, Seat
from milp_contract.engines.dolls.local import Dolls
from milp_contract.engines.dolls.refuter import Refuter, Report, Task
from milp_contract.engines.glucose import WORK_PER_SECOND
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.cluster import SchedulerLost, WorkerLost

if TYPE_CHECKING:
    from milp_contract.runtime.cluster import Cluster

REMOTE_WORK = 1_200_000  # of a task: long beside Dask's delay, and short beside a proof
OWN_WORK = 100_000  # of the caller, between two looks at the workers
FIRST_PATIENCE = 5.0  # seconds for a report; it doubles with each that is overdue, as the model may just be large
STALE_SECONDS = 120  # a refuter with no task for so long has lost its caller

Key = tuple[str, str, int, int]  # the session, the agenda, the seat, and how many tasks it has had
Place = tuple[str, int]  # a worker, and the number of its thread


class RemoteDolls(Dolls):
    """The caller keeps the agenda, checks solutions and settles the easy dolls. With no worker it does all."""

    def __init__(self, agenda: Agenda, cluster: Cluster) -> None:
        super().__init__(agenda)
        self.cluster, self.token = cluster, secrets.token_hex(8)
        self.seats: dict[Place, Seat] = {}
        self.running: dict[Future[Report | None], Assignment] = {}
        self.latest: dict[Place, tuple[Future[Report | None], float]] = {}  # the call, and when it is overdue
        self.patience = FIRST_PATIENCE

    def _take_a_turn(self, query: Query, budget: Budget) -> bool:
        self._hand_out()
        own = self.agenda.assign(self.seat, OWN_WORK, hard=not self.seats)
        if own and not self._perform(own, query, budget):
            return False
        began, patience = time.monotonic(), 0 if own else POLL_SECONDS
        done = wait(self.running, patience, FIRST_COMPLETED).done
        if not (self.running or own):
            time.sleep(patience)
        self.work += int((time.monotonic() - began) * WORK_PER_SECOND)
        return all(self._receive(future, query) for future in done)

    def _hand_out(self) -> None:
        cluster, agenda = self.cluster, self.agenda
        threads = {} if cluster.is_lost else cluster.threads
        places = [(worker, i) for worker, count in sorted(threads.items()) for i in range(count)]
        if overdue := [place for place in places if self._is_overdue(place)]:
            places = [place for place in places if place not in overdue]
            if self.seats.keys() & overdue:
                self.patience, cluster.was_slow = 2 * self.patience, True
        for gone in self.seats.keys() - set(places):
            agenda.drop(seat := self.seats.pop(gone))
            self.running = {future: each for future, each in self.running.items() if each.seat is not seat}
        for place in places:
            seat = self.seats[place] = self.seats.get(place) or agenda.seat()
            if seat not in agenda.busy:
                if not (assignment := agenda.assign(seat, REMOTE_WORK, easy=False)):
                    continue
                key = cluster.session, self.token, seat.order, seat.tasks
                self.running[call := cluster.submit(perform, key, assignment.task, near=place[0])] = assignment
                self.latest[place] = call, time.monotonic() + self.patience

    def _is_overdue(self, place: Place) -> bool:
        """A worker that is busy with other users' calls must not hold up the proof. It is absent until it reports."""
        call, due = self.latest.get(place, (None, 0.0))
        return call is not None and not call.done() and time.monotonic() > due

    def _receive(self, future: Future[Report | None], query: Query) -> bool:
        assignment = self.running.pop(future)
        try:
            if report := future.result():
                return self._accept(assignment, report, query)
        except (SchedulerLost, WorkerLost):
            pass
        self.agenda.drop(assignment.seat)
        return True


# On a worker

_refuters: dict[Key, tuple[Refuter, float]] = {}  # under the key of the next task, with the time of the last
_stops: dict[str, threading.Event] = {}


def perform(key: Key, task: Task) -> Report | None:
    """None if the task builds on one that this worker has not done, as when Dask has moved it here."""
    session, agenda, seat, count = key
    refuter, _ = _refuters.pop(key, (None, 0))
    for other, (_, last) in _refuters.copy().items():
        if time.monotonic() > last + STALE_SECONDS:
            _refuters.pop(other, None)
    budget = Budget(stops=(_stops.setdefault(session, threading.Event()),))
    try:
        if not (refuter := Refuter(task.setup, budget) if task.setup else refuter):
            return None
        report = refuter.perform(task, budget)
        budget.tick()
    except OutOfTime:
        return None
    _refuters[session, agenda, seat, count + 1] = refuter, time.monotonic()
    return report


def end(session: str) -> None:
    _stops.setdefault(session, threading.Event()).set()
    for key in _refuters.copy():
        if key[0] == session:
            _refuters.pop(key, None)
