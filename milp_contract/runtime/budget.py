"""What every method is told about its run: when to stop, how many threads to use, and whom to tell of progress."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import TypeVar

Item = TypeVar("Item")


@dataclass(frozen=True)
class Progress:
    """How far a solve has come. The ``progress`` callback of `solve` receives it.

    Attributes
    ----------
    phase : str
        What is running, in a word or two, such as ``"presolving"``. It is meant for people, and may change.
    value : int
        What the best answer so far saves. It may not have been verified yet.
    bound : int
        The least upper bound that has been proved.
    seconds : float
        The time since the solve began.
    done : float or None
        A guess at how much is done of the proof of the next lower bound, from 0 to 1, once that takes a while.
    """

    phase: str
    value: int
    bound: int
    seconds: float
    done: float | None = None

    @property
    def gap(self) -> float:
        """The share of the bound that the value falls short of."""
        return (self.bound - self.value) / max(1, self.bound)


class OutOfTime(Exception):
    """The deadline has passed or the caller has asked to stop. Whatever was found so far still stands."""


@dataclass(frozen=True)
class Budget:
    workers: int = 1
    deadline: float = math.inf  # on the clock of time.monotonic
    stops: tuple[threading.Event, ...] = ()
    announce: Callable[[str], None] = field(default=lambda phase: None)
    verify_if_due: Callable[[], None] = field(default=lambda: None)  # called between steps
    verify_from: Callable[[], float] = field(default=lambda: math.inf)  # a second deadline, which moves with the answer
    idle_threads: Callable[[], int] = field(default=lambda: 0)  # that a step may use besides its own
    waiting: Callable[[], AbstractContextManager[None]] = nullcontext  # for another machine; it lends the step's core

    def seconds_left(self) -> float:
        for stop in self.stops:
            if stop.is_set():
                return 0.0
        end, now = self.verify_from(), time.monotonic()
        end = end if end < self.deadline else self.deadline  # min and max would double the cost of a tick
        return end - now if end > now else 0.0

    def tick(self) -> None:
        if not self.seconds_left():
            raise OutOfTime

    def ticking(self, items: Iterable[Item], every: int) -> Iterator[Item]:
        """For a loop whose steps are so quick that a look at the clock in each would show."""
        for i, item in enumerate(items):
            if not i % every:
                self.tick()
            yield item

    def within(self, seconds: float) -> Budget:
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def until(self, event: threading.Event) -> Budget:
        return replace(self, stops=(*self.stops, event))

    def on(self, workers: int) -> Budget:
        return replace(self, workers=max(1, workers))

    def share(self, fraction: float) -> Budget:
        """The same run, with this fraction of the time that is left."""
        return self.within(self.seconds_left() * fraction)
