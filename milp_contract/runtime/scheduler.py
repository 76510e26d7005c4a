"""The one loop that runs a plan, for any number of brackets and on any number of threads.

A searcher or prover is a generator. It reports to its bracket as it goes, and pauses every so often by yielding the
work that it has done. Each thread resumes the one that has had the least time for its weight.
"""

from __future__ import annotations

import heapq
import itertools
import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from milp_contract.runtime.bracket import Bracket
from milp_contract.runtime.budget import Budget, OutOfTime

Outcome = TypeVar("Outcome")
Steps = Iterator[float]  # the work of each, in rough seconds that are counted, and so are the same on every run

FIRST = math.inf  # the weight of a row that runs to its end before those below it start
STEP = 0.05  # the work between two pauses, where a row has the choice
POLL_SECONDS = 0.1  # on Windows only a wait with a timeout sees Ctrl-C


def in_steps(counts: Iterable[float], per_second: float) -> Steps:
    """For a loop whose turns are too quick to pause after each. It yields a count of its work for each turn."""
    work = 0.0
    for count in counts:
        if (work := work + count / per_second) >= STEP:
            yield work
            work = 0.0
    yield work


def outcome_of(steps: Generator[float, None, Outcome]) -> Outcome:
    """Without a pause."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@dataclass(frozen=True)
class Row:
    name: str
    start: Callable[[Any, Budget], Steps | None]  # takes the subject; a plain function is a row of one step
    when: Callable[[Any], object]  # it is asked before each step, so a row can wait, and can be set aside
    weight: float
    after: float = 0.0  # the work that other rows do first, for as long as any has some to do
    threads: Callable[[Any], int] | None = None  # how many copies of it may run now, if more than one can


class Subject:
    """What a plan works on. The scheduler keeps these fields up to date, for the rows' conditions to read."""

    def __init__(self, bracket: Bracket, size: int) -> None:
        self.bracket, self.size = bracket, size
        self.active: set[str] = set()  # the rows that are running, or waiting for a thread
        self.finished: set[str] = set()
        self.work = 0.0
        self.work_of = defaultdict[str, float](float)  # each row
        self.share = 1.0  # of the size of all that are open

    def retire(self) -> None:
        """Called when nothing more will run on it."""

    def turn(self, budget: Budget) -> Budget:
        """For a step that cannot pause: a fair share of a limited time, and the threads that are idle."""
        return budget.within(max(1.0, self.share * budget.seconds_left())).on(1 + budget.idle_threads())


@dataclass(eq=False)
class _Task:
    subject: Subject
    row: Row
    name: str  # the row's, with a number for a copy
    siblings: list[_Task] = field(repr=False)  # for each row of the subject's plan
    steps: Steps | None = None
    served: float = 0.0  # time over weight
    copy: int = 0
    is_copied: bool = False

    def applies(self, copy: int) -> object:
        row = self.row
        return row.when(self.subject) and (not copy or (row.threads and copy < row.threads(self.subject)))

    def resume(self, budget: Budget) -> float | None:
        """The work of its next step, or None once it has ended."""
        if self.steps is None:
            self.steps = self.row.start(self.subject, budget.until(self.subject.bracket.closed)) or iter(())
        return next(self.steps, None)


class Scheduler:
    def __init__(self, budget: Budget) -> None:
        self.failed = threading.Event()
        stops = *budget.stops, self.failed
        self.budget = replace(budget, stops=stops, idle_threads=self._idle_threads, waiting=self._waiting)
        self.queue: list[tuple[bool, float, int, int, _Task]] = []
        self.arrivals = itertools.count()
        self.changed = threading.Condition()
        self.helpers: list[threading.Thread] = []
        self.errors: list[BaseException] = []
        self.workers, self.running, self.open_size = 1, 0, 0
        self.waiting = 0  # of those that are running
        self.now = 0.0  # how well served the latest task was; one that joins starts from there
        self.work = self.last_work = 0.0

    def add(self, subject: Subject, plan: Sequence[Row]) -> None:
        tasks: list[_Task] = []
        tasks += [_Task(subject, row, row.name, tasks) for row in plan]
        self.open_size += subject.size
        self._admit(subject, tasks)

    def run(self, workers: int, work: float = math.inf) -> float:
        """Until the budget ends, no row is left, or this much more work is done. Returns the work done."""
        self.workers, self.last_work, start = workers, self.work + work, self.work
        try:
            self._serve()
        except BaseException:
            self.failed.set()
            raise
        finally:
            while self.helpers:
                self.helpers.pop().join()
        if self.errors:
            raise self.errors[0]
        return self.work - start

    def _serve(self) -> None:
        while task := self._take():
            began, work = time.monotonic(), None
            with suppress(OutOfTime):
                work = task.resume(self.budget)
            self._put_back(task, work, time.monotonic() - began)
            if work is not None:
                with suppress(OutOfTime):
                    self.budget.verify_if_due()  # meanwhile another thread may go on with the task

    def _help(self) -> None:
        try:
            self._serve()
        except BaseException as error:
            self.errors.append(error)
            self.failed.set()

    def _take(self) -> _Task | None:
        with self.changed:
            while self.work < self.last_work and self.budget.seconds_left() and (self.queue or self.running):
                if not self.queue or self.running >= self.workers + self.waiting:
                    self.changed.wait(POLL_SECONDS)
                    continue
                task = heapq.heappop(self.queue)[-1]
                if not _is_open(task.subject) or not task.applies(task.copy):
                    self._release(task)
                    continue
                self.running += 1
                task.subject.share = task.subject.size / self.open_size
                if task.row.weight < FIRST:
                    self.now = task.served
                    self._call_for_help()
                return task
            self.changed.notify_all()
            return None

    def _call_for_help(self) -> None:
        """Most solves are over before there are two things to do, and never start a thread. One is for verifying."""
        wanted = self.running + len(self.queue) + (self.work >= STEP)
        while len(self.helpers) + 1 < min(self.workers + self.waiting, wanted):
            helper = threading.Thread(target=self._help)
            helper.start()
            self.helpers.append(helper)

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        with self.changed:
            self.waiting += 1
            self._call_for_help()
            self.changed.notify_all()
        try:
            yield
        finally:
            with self.changed:
                self.waiting -= 1

    def _put_back(self, task: _Task, work: float | None, seconds: float) -> None:
        """One thread goes by the counted work, so that its runs repeat. Several go by the clock, which is fairer."""
        subject = task.subject
        with self.changed:
            self.running -= 1
            if work is None:
                subject.finished.add(task.name)
            else:
                self.work, subject.work = self.work + work, subject.work + work
                subject.work_of[task.row.name] += work
                task.served += (work if self.workers == 1 else seconds) / task.row.weight / math.sqrt(subject.size)
                if not task.is_copied and task.row.threads and task.applies(task.copy + 1):
                    name = f"{task.row.name} {task.copy + 2}"
                    task.siblings.append(_Task(subject, task.row, name, task.siblings, copy=task.copy + 1))
                    task.is_copied = True
            self._release(task)
            self.changed.notify_all()

    def _release(self, task: _Task) -> None:
        task.subject.active.remove(task.name)
        self._admit(task.subject, task.siblings)

    def _admit(self, subject: Subject, tasks: list[_Task]) -> None:
        """Queue the rows that apply now. If none does, none ever will."""
        if _is_open(subject):
            waiting = [task for task in tasks if task.name not in subject.finished]
            for task in waiting:
                if task.name not in subject.active and task.row.after <= subject.work and task.applies(task.copy):
                    self._enqueue(task)
                if task.row.weight == FIRST and task.name in subject.active:
                    break
            for task in waiting:
                if not subject.active and task.applies(task.copy):
                    self._enqueue(task)
        if not subject.active:
            self.open_size -= subject.size
            tasks.clear()
            subject.retire()

    def _enqueue(self, task: _Task) -> None:
        is_later = task.row.weight < FIRST
        task.served = max(task.served, self.now) if is_later else 0.0
        task.subject.active.add(task.name)
        heapq.heappush(self.queue, (is_later, task.served, task.subject.size, next(self.arrivals), task))

    def _idle_threads(self) -> int:
        return max(0, self.workers + self.waiting - self.running - (len(self.queue) if self.helpers else 0))


def _is_open(subject: Subject) -> bool:
    return not subject.bracket.closed.is_set()
