"""Independent pieces of one problem, and how they share the time and the cores."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial

from combinatorial.instance import Instance
from milp_contract.core.budget import Budget, OutOfTime

TINY = 40  # edges; such a task hardly frees the interpreter, so threads would only get in each other's way
MIDDLING = 150  # up to here, tasks side by side gain more than several threads on one


class Task(ABC):
    """At any moment a task holds a feasible answer and a proved bound. The answers of all tasks can be combined."""

    method: str
    engines: frozenset[str] = frozenset()  # those on whose word the bound rests
    notice: str | None = None

    def __init__(self, size: int, bound: int) -> None:
        self.size, self.bound, self.value = size, bound, 0
        self.contracted: list[int] = []
        self.finished = False
        self.subtasks: list[Task] = []  # if there are any, they stand in for this task

    @abstractmethod
    def improve(self, budget: Budget) -> None:
        """Do the next stage of work, or raise OutOfTime. It is called again until it sets `finished` or `subtasks`."""

    def leaves(self) -> Iterator[Task]:
        if not self.subtasks:
            yield self
        for task in self.subtasks:
            yield from task.leaves()


class WholeTask(Task):
    """A task for a whole connected instance. It starts from the bound that everything vanishes."""

    def __init__(self, instance: Instance) -> None:
        everything = instance.m if instance.objective == "edges" else instance.n - 1
        super().__init__(instance.m, everything - instance.weak)
        self.instance = instance

    def keep_if_better(self, contracted: list[int]) -> None:
        if (value := self.instance.value(contracted)) > self.value:
            self.contracted, self.value = contracted, value


def run(tasks: Sequence[Task], budget: Budget) -> None:
    """Small tasks first, each with a fair share of the time; what they leave goes round again to the unfinished."""
    while budget.seconds_left():
        waiting = [leaf for task in tasks for leaf in task.leaves() if not leaf.finished]
        if not waiting:
            return
        waiting.sort(key=lambda task: task.size)
        tiny, middling = (bisect_right(waiting, size, key=lambda task: task.size) for size in (TINY, MIDDLING))
        if budget.workers == 1 or middling - tiny < 2 * budget.workers:
            _in_turn(waiting, budget)
            continue
        total = sum(task.size for task in waiting)
        _in_turn(waiting[:tiny], budget.share(0.5))
        share = max(0.1, sum(task.size for task in waiting[:middling]) / total)
        jobs = [partial(_in_turn, waiting[tiny + i : middling : budget.workers]) for i in range(budget.workers)]
        with suppress(OutOfTime):
            in_parallel(jobs, replace(budget.share(share), workers=1))
        _in_turn(waiting[middling:], budget)


def _in_turn(tasks: list[Task], budget: Budget) -> None:
    size_left = sum(task.size for task in tasks)
    for task in tasks:
        if not (seconds := budget.seconds_left()):
            return
        with suppress(OutOfTime):
            task.improve(budget.within(max(1.0, seconds * task.size / size_left)))
        size_left -= task.size


def in_parallel(jobs: Sequence[Callable[[Budget], None]], budget: Budget) -> None:
    """Threads suffice, as the engines work outside the interpreter's lock. If one job raises, all are stopped."""
    over = threading.Event()

    def work(job: Callable[[Budget], None]) -> None:
        try:
            with suppress(OutOfTime):
                job(replace(budget, stops=(*budget.stops, over)))
        except BaseException:
            over.set()
            raise

    with ThreadPoolExecutor(len(jobs)) as pool:
        try:
            list(pool.map(work, jobs))
        finally:
            over.set()
    budget.tick()
