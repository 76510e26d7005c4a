"""A row of the plan that a Dask worker runs in the caller's place. Answers, bounds and cuts pass between the two."""

import itertools
import math
import secrets
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, wait
from functools import partial
from typing import NamedTuple

from milp_contract.runtime import residents
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.cluster import Cluster, SchedulerLost, WorkerLost
from milp_contract.runtime.scheduler import POLL_SECONDS, STEP, Steps

TURN_SECONDS = 0.4  # long beside Dask's delay, and short for a refuter that waits on the same worker
FIRST_PATIENCE = 10.0  # seconds for a report; it doubles with each that is overdue, as the model may just be large

Cuts = list[tuple[int, ...]]
Errand = Callable[[Bracket, Cuts, Budget], Steps]  # starts the row from nothing, lists its cuts, and can be pickled


class Report(NamedTuple):
    answer: Answer
    bound: int
    route: Route
    cuts: Cuts  # that are new
    steps: list[float]  # the work of each
    has_ended: bool


class Deputy:
    def __init__(
        self, cluster: Cluster, bracket: Bracket, errand: Errand, head_start: float, adopt: Callable[[Cuts], None]
    ) -> None:
        """The head start is the caller's own work, within which most rows end."""
        self.cluster, self.bracket, self.errand, self.head_start = cluster, bracket, errand, head_start
        self.adopt = adopt
        self.bound: float = math.inf  # what the row has proved on a worker, by itself
        self.patience = FIRST_PATIENCE

    def relieve(self, own: Steps, budget: Budget) -> Steps:
        """The caller's own steps come first, and for a while after each worker that has failed it."""
        done, due = 0.0, self.head_start
        while True:
            if done >= due and (worker := self.cluster.next_worker()):
                if (yield from self._on(worker, budget)):
                    return
                due = 2 * done + STEP
            if (work := next(own, None)) is None:
                return
            done += work
            yield work

    def _on(self, worker: str, budget: Budget) -> Generator[float, None, bool]:
        """Whether the row has come to its end there."""
        bracket, cluster, name = self.bracket, self.cluster, secrets.token_hex(8)
        make = partial(_Resident, self.errand, bracket.ceiling, bracket.admits)
        for tasks in itertools.count():
            key = residents.Key(cluster.session, name, tasks)
            call = cluster.submit(residents.perform, key, None if tasks else make, bracket.answer, on=worker)
            with budget.waiting():
                report = self._awaited(call, worker, budget)
            if not report:
                break
            if report.cuts:  # the bound rests on them, so the caller's check of its model must see them
                self.adopt(report.cuts)
            bracket.offer(report.answer)
            bracket.tighten(report.bound, report.route)
            budget.announce("searching")
            self.bound = min(self.bound, report.bound)
            yield from report.steps
            if report.has_ended:
                return True
        return False

    def _awaited(self, call: Future[Report | None], worker: str, budget: Budget) -> Report | None:
        due = time.monotonic() + self.patience
        while not wait([call], POLL_SECONDS).done:
            budget.tick()
            if not self.cluster.has(worker):
                return None
            if time.monotonic() > due:
                self.patience, self.cluster.was_slow = 2 * self.patience, True
                return None
        try:
            return call.result()
        except (SchedulerLost, WorkerLost):
            return None


class _Resident:
    """The worker's side, with a bracket of its own."""

    def __init__(self, errand: Errand, bound: int, admits: Callable[[Sequence[int]], bool], budget: Budget) -> None:
        self.bracket = Bracket(bound, Route(""), admits)
        self.cuts: Cuts = []
        self.steps = errand(self.bracket, self.cuts, budget)

    def perform(self, answer: Answer, budget: Budget) -> Report:
        bracket, steps, until = self.bracket, [], time.monotonic() + TURN_SECONDS
        bracket.offer(answer)
        self.cuts.clear()
        while (work := next(self.steps, None)) is not None:
            steps.append(work)
            if time.monotonic() >= until:
                break
        return Report(bracket.answer, *bracket.bound_and_route(), self.cuts[:], steps, has_ended=work is None)
