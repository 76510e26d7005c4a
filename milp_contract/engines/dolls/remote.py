"""The dolls as an engine whose refuters sit on the workers of a Dask cluster, one on each thread."""

import secrets
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial

from milp_contract.engines import POLL_SECONDS, Query
from milp_contract.engines.dolls.agenda import Agenda, Assignment, Seat
from milp_contract.engines.dolls.climber import Climber, Separation
from milp_contract.engines.dolls.local import Dolls
from milp_contract.engines.dolls.refuter import Report
from milp_contract.engines.glucose import WORK_PER_SECOND
from milp_contract.runtime import residents
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.cluster import Cluster, SchedulerLost, WorkerLost

REMOTE_WORK = 1_200_000  # of a task: long beside Dask's delay, and short beside a proof
OWN_WORK = 100_000  # of the caller, between two looks at the workers
FIRST_PATIENCE = 5.0  # seconds for a report; it doubles with each that is overdue, as the model may just be large

Place = tuple[str, int]  # a worker, and the number of its thread


class RemoteDolls(Dolls):
    """The caller keeps the agenda. It does all of a short proof, and of any while there is no worker.

    Without a separation for the workers, it also checks each solution and settles the easy dolls.
    """

    def __init__(self, agenda: Agenda, cluster: Cluster, separation: Separation | None) -> None:
        super().__init__(agenda)
        self.cluster, self.separation, self.token = cluster, separation, secrets.token_hex(8)
        self.seats: dict[Place, Seat] = {}
        self.running: dict[Future[Report | None], Assignment] = {}
        self.latest: dict[Place, tuple[Future[Report | None], float]] = {}  # the call, and when it is overdue
        self.patience = FIRST_PATIENCE

    def _take_a_turn(self, query: Query, budget: Budget) -> bool:
        if self.agenda.is_long:
            self._hand_out()
        is_relieved = self.seats and self.separation
        own = None if is_relieved else self.agenda.assign(self.seat, OWN_WORK, hard=not self.seats)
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
            agenda.leave(seat := self.seats.pop(gone))
            self.running = {future: each for future, each in self.running.items() if each.seat is not seat}
        for place in places:
            seat = self.seats[place] = self.seats.get(place) or agenda.seat()
            if seat not in agenda.busy:
                climb = self.separation and agenda.assign_climb(seat, REMOTE_WORK)
                if assignment := climb or agenda.assign(seat, REMOTE_WORK, easy=False):
                    self._send(assignment, place)

    def _send(self, assignment: Assignment, place: Place) -> None:
        seat, task = assignment.seat, assignment.task
        key = residents.Key(self.cluster.session, f"{self.token} {seat.order}", seat.tasks)
        make = partial(Climber, task.setup, self.separation and self.separation.make) if task.setup else None
        call = self.cluster.submit(residents.perform, key, make, task, on=place[0])
        self.running[call], self.latest[place] = assignment, (call, time.monotonic() + self.patience)
        self.cluster.has_shared_a_proof = True

    def _is_overdue(self, place: Place) -> bool:
        """A worker that is busy with other users' calls must not hold up the proof. It is absent until it reports."""
        call, due = self.latest.get(place, (None, 0.0))
        return call is not None and not call.done() and time.monotonic() > due

    def _receive(self, future: Future[Report | None], query: Query) -> bool:
        assignment = self.running.pop(future)
        try:
            report = future.result()
        except (SchedulerLost, WorkerLost):
            report = None
        if not report:
            self.agenda.drop(assignment.seat)
            return True
        for cuts in report.cuts:
            assert self.separation
            self.separation.adopt(cuts)
        return self._accept(assignment, report, query) and not report.cuts
