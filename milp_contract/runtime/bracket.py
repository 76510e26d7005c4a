"""The best answer and the best bound for one problem, which searchers and provers share."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from milp_contract.runtime.errors import SolverError


class Answer(NamedTuple):
    """Edges that keep the tolerance on the whole graph, and what they save."""

    edges: Sequence[int]
    value: int
    found_by: str = ""


class Route(NamedTuple):
    """How a bound was proved: the method, and the engines on whose word it rests."""

    method: str
    engines: frozenset[str] = frozenset()


def _anything(edges: Sequence[int]) -> bool:
    return True


class Bracket:
    """The optimum lies from `value` to `bound`. The first can only rise and the second only fall, from any thread.

    `admits` checks each better answer, where those who offer them cannot be sure.
    """

    def __init__(self, bound: int, by: Route, admits: Callable[[Sequence[int]], bool] = _anything) -> None:
        self._answer, self._bound, self._route = Answer((), 0), bound, by
        self.ceiling, self.admits = bound, admits
        self._lock = threading.Lock()
        self.closed = threading.Event()  # set once the two meet
        self._compare()

    @property
    def answer(self) -> Answer:
        return self._answer

    @property
    def value(self) -> int:
        return self._answer.value

    @property
    def bound(self) -> int:
        return self._bound

    @property
    def route(self) -> Route:
        return self._route

    def bound_and_route(self) -> tuple[int, Route]:
        with self._lock:
            return self._bound, self._route

    @property
    def gap(self) -> int:
        return self._bound - self._answer.value

    def offer(self, answer: Answer) -> None:
        with self._lock:
            if answer.value > self._answer.value and self.admits(answer.edges):
                self._answer = answer
                self._compare()

    def tighten(self, bound: int, by: Route) -> None:
        with self._lock:
            if bound < self._bound:
                self._bound, self._route = bound, by
                self._compare()

    def _compare(self) -> None:
        if self.gap < 0:
            raise SolverError(f"the bound {self.bound} was claimed, below an answer of value {self.value}")
        if not self.gap:
            self.closed.set()
