"""Verification within the time limit.

On a large graph it takes a while, so answers are verified now and then during the solve. That shows how much time to
keep for the last one, and leaves an answer to fall back on when a call to stop leaves too little.
"""

import math
import threading
import time
from contextlib import suppress

from combinatorial.problem.labelled import Labelled
from combinatorial.problem.tolerance import Affine
from combinatorial.verification import report
from combinatorial.verifier import loads
from combinatorial.verifier.pairs import Effort
from milp_contract.runtime.bracket import Answer
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.errors import SolverError
from milp_contract.solver.components import Components

GRACE_SECONDS = 1.5  # after the time limit or a call to stop
SLOW_FROM = 500_000  # vertices times edges; below this a verification takes well under a second
FIRST_SECONDS, FIRST_SHARE = 1.0, 0.2  # of the time, until the first one: quick proofs pay for none
LANES_PER_SECOND, SET_UP_LANES = 30_000_000, 400  # times edges: its pace where each search takes in the whole graph
SPACING, URGENT_SPACING = 12, 2  # times the cost of a verification, until the next
URGENT_GAIN = 1.15  # times what was verified last; beyond it the cost cannot be foreseen
STEEPNESS = 3  # the cost grows with about this power of the value, since each search also goes further
SPEEDUP = 1.5  # on two threads or more


class TimelyVerifier:
    """`budget` is the caller's own, with the time limit and the event that stops."""

    def __init__(self, labelled: Labelled, components: Components, budget: Budget) -> None:
        self.labelled, self.components, self.budget = labelled, components, budget
        instance = labelled.instance
        self.is_affine = isinstance(instance.problem.tolerance, Affine)
        self.is_slow = instance.n * instance.m >= SLOW_FROM or not self.is_affine
        self.verified = Answer(components.zero, components.free)  # it changes no length, so there is nothing to check
        if merge := instance.conditions.merge:  # checked when the problem was posed
            self.verified = Answer(sorted(merge), instance.value(merge))
        self.seconds = 0.0  # that the last verification took
        self.keep = 0.0  # seconds before the limit, at which the last one has to begin
        self.began = self.ended = time.monotonic()
        self.due = self.began + min(FIRST_SECONDS, FIRST_SHARE * budget.seconds_left())
        self.give_up = budget.deadline + GRACE_SECONDS
        self.speedup = min(SPEEDUP, budget.workers)
        self.lock = threading.Lock()

    def verify_from(self) -> float:
        return self.budget.deadline - self.keep

    def now_and_then(self) -> None:
        if not self.is_slow or not self.lock.acquire(blocking=False):
            return
        try:
            if self._is_due():
                start = time.monotonic()
                self._verify(self.components.answer(), threads=1)
                self.ended = time.monotonic()
                self.seconds = self.ended - start
                self.due = self.ended + SPACING * self.seconds
                if self.seconds < GRACE_SECONDS / 2:  # the last one will fit anyway, so these may thin out
                    self.due = max(self.due, self.ended + (self.ended - self.began))
            seconds = self._foreseen_seconds() / self.speedup
            self.keep = min(max(0, seconds - GRACE_SECONDS / 2), (self.budget.deadline - self.began) / 2)
        finally:
            self.lock.release()

    def best_verified(self) -> Answer:
        answer = self.components.answer()
        # A claim of optimality is checked even if it is to save nothing: that is where a function is seen to decrease.
        if answer.value > self.verified.value or (answer.value == self.components.bound and not self.is_affine):
            with suppress(OutOfTime):
                self._verify(answer, self.budget.workers)
        return self.verified

    def _is_due(self) -> bool:
        """None is begun that would be in the way of the last one, or while that is sure to fit in the grace."""
        if self.seconds and max(self._most_seconds(), 4 * self.seconds) < 0.8 * GRACE_SECONDS * self.speedup:
            return False
        now, growth = time.monotonic(), self._growth()
        is_urgent = growth >= URGENT_GAIN and self._foreseen_seconds() > GRACE_SECONDS
        due = self.ended + URGENT_SPACING * self.seconds / self.budget.workers if is_urgent else self.due
        return growth > 1 and due <= now <= self.verify_from() - self.seconds * min(growth, 2)

    def _growth(self) -> float:
        free = self.components.free
        return (self.components.value - free) / max(0.5, self.verified.value - free)

    def _foreseen_seconds(self) -> float:
        """On one thread. An affine tolerance is checked from each contracted edge, and a function on all pairs."""
        if not self.is_affine:
            return self.seconds
        return min(self._most_seconds(), self.seconds * min(self._growth(), 1.5) ** STEEPNESS)

    def _most_seconds(self) -> float:
        if not (self.is_affine and loads.KERNELS.loaded):
            return math.inf
        lanes = 1.5 * (self.components.value - self.components.free) + SET_UP_LANES
        return lanes * self.labelled.instance.m / LANES_PER_SECOND

    def _verify(self, answer: Answer, threads: int) -> None:
        checked = report(self.labelled, answer.edges, Effort(self._tick if self.is_slow else lambda: None, threads))
        if not checked.feasible or checked.value != answer.value:
            raise SolverError(f"an answer with value {answer.value} failed verification: it is {checked}")
        self.verified = answer

    def _tick(self) -> None:
        now = time.monotonic()
        if not self.budget.seconds_left():
            self.give_up = min(self.give_up, now + GRACE_SECONDS)
        if now > self.give_up:
            raise OutOfTime
