"""Verification within the time limit.

On a large graph it takes a while, so answers are verified now and then during the solve. That shows how much time to
keep for the last one, and leaves an answer to fall back on when a call to stop leaves too little.
"""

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
FIRST_SECONDS = 0.3  # until the first verification, so that quick proofs pay for none
LANES_PER_SECOND, SET_UP_LANES = 30_000_000, 400  # times edges: its pace where each search takes in the whole graph
SPACING = 12  # times the cost of a verification, until the next


class TimelyVerifier:
    """`budget` is the caller's own, with the time limit and the event that stops."""

    def __init__(self, labelled: Labelled, components: Components, budget: Budget) -> None:
        self.labelled, self.components, self.budget = labelled, components, budget
        instance = labelled.instance
        self.is_affine = isinstance(instance.problem.tolerance, Affine)
        self.is_slow = instance.n * instance.m >= SLOW_FROM or not self.is_affine
        self.verified = Answer(components.zero, components.free)  # it changes no length, so there is nothing to check
        self.seconds = 0.0  # that the last verification took
        self.keep = 0.0  # seconds before the limit, at which the last one has to begin
        self.began = time.monotonic()
        self.due = self.began + FIRST_SECONDS
        self.give_up = budget.deadline + GRACE_SECONDS
        self.lock = threading.Lock()

    def verify_from(self) -> float:
        return self.budget.deadline - self.keep

    def now_and_then(self) -> None:
        """Verify the best answer if it is time to, or if it is twice as good as the last that was."""
        if not self.is_slow or not self.lock.acquire(blocking=False):
            return
        try:
            gain, last_gain = self.components.value - self.components.free, self.verified.value - self.components.free
            is_urgent = gain >= 2 * last_gain and self._seconds_for(gain) > GRACE_SECONDS / 2
            is_in_the_way = time.monotonic() + 2 * self._seconds_for(gain) > self.verify_from()  # of the last one
            if gain > last_gain and (is_urgent or time.monotonic() >= self.due) and not is_in_the_way:
                start = time.monotonic()
                self._verify(self.components.answer(), threads=1)
                self.seconds, now = time.monotonic() - start, time.monotonic()
                self.due = now + SPACING * self.seconds
                if self.seconds < GRACE_SECONDS / 2:  # the last one will fit anyway, so these may thin out
                    self.due = max(self.due, now + (now - self.began))
            half_the_time = (self.budget.deadline - self.began) / 2
            self.keep = min(max(0, self._seconds_for(gain) - GRACE_SECONDS / 2), half_the_time)
        finally:
            self.lock.release()

    def best_verified(self) -> Answer:
        answer = self.components.answer()
        # A claim of optimality is checked even if it is to save nothing: that is where a function is seen to decrease.
        if answer.value > self.verified.value or (answer.value == self.components.bound and not self.is_affine):
            with suppress(OutOfTime):
                self._verify(answer, self.budget.workers)
        return self.verified

    def _seconds_for(self, gain: int) -> float:
        """On all threads. An affine tolerance is checked from each contracted edge, and a function on all pairs."""
        if not self.is_affine:
            return self.seconds
        seconds = self.seconds * gain / max(1, self.verified.value - self.components.free)
        if loads.KERNELS.loaded:
            seconds = min(seconds, (1.5 * gain + SET_UP_LANES) * self.labelled.instance.m / LANES_PER_SECOND)
        return seconds / min(2, self.budget.workers)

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
