"""Solves of one graph at many tolerances. An answer holds from its own least tolerance upward, and a bound downward."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from combinatorial.problem.parts import split
from combinatorial.problem.rationals import as_float, spelled
from combinatorial.problem.tolerance import affine_from
from milp_contract.experiments.scales import Alpha, Beta, Scale
from milp_contract.result import Result, contraction_of, with_instance
from milp_contract.runtime.budget import Progress
from milp_contract.runtime.errors import SolverError
from milp_contract.solver.solving import solve

Settled = Callable[[int, int], bool]  # whether a value and a bound answer the question at hand

INDEPENDENT = ("distance", "exhaustive", "combinatorial")  # methods whose bounds owe nothing to presolve
GRACE_SECONDS = 0.25  # past the deadline, in which an answer's least tolerance may still be found


class Sweep:
    def __init__(
        self,
        graph: nx.Graph,
        alpha: object,
        beta: object,
        *,
        time_limit: float | None,
        progress: Callable[[Progress], object] | None,
        stop: threading.Event | None,
        **options: Any,
    ) -> None:
        self.began = time.monotonic()
        if alpha is not None and beta is not None:
            raise InputError("give alpha or beta, not both: the one that you leave out is varied")
        fixed = affine_from(alpha, beta)
        self.labelled = from_graph(graph, Problem(fixed, options["weak"], options["objective"]), options["weight"])
        self.scale: Scale = Beta(self.labelled, fixed.alpha) if beta is None else Alpha(self.labelled, fixed.beta)
        # An empty graph costs nothing, and gets the options checked even if no solve turns out to be needed.
        solve(nx.Graph(), tolerance=fixed, time_limit=time_limit, **options)
        self.deadline = self.began + (math.inf if time_limit is None else as_float(time_limit))
        self.graph, self.options, self.progress, self.stop = graph, options, progress, stop or threading.Event()
        self.answers: list[tuple[Fraction, Result]] = []  # each with the least tolerance that it is known to keep
        self.bounds: list[tuple[Fraction, int]] = []
        self.rough: set[int] = set()  # the places of the answers whose own least tolerance was put off
        self.greedy_at: set[Fraction] = set()
        self.solves, self.notices = 0, self.labelled.notices
        self.refining_from = 0  # the value from which an answer's own least tolerance is worth two verifications
        self.verifying_seconds = 0.0  # the longest that a verification has taken; nothing interrupts one

        instance = self.labelled.instance
        zero, parts = split(instance)
        self.most = instance.value(range(instance.m))  # that can be saved at any value of the parameter
        if instance.problem.weak:  # each part keeps an edge
            self.most -= len(parts)
        if beta is not None and not fixed.beta and not instance.problem.weak:
            self.most = instance.value(zero)
            self.notices += ("with beta = 0 no alpha lets an edge of positive length be contracted; see --weak",)

    def seconds_left(self, grace: float = 0.0) -> float:
        """After setting aside the time for one verification, which even the shortest further step needs."""
        left = self.deadline + grace - self.verifying_seconds - time.monotonic()
        return 0.0 if self.stop.is_set() else max(0.0, left)

    def is_overdue(self) -> bool:
        return time.monotonic() > self.deadline + GRACE_SECONDS

    def value(self, at: Fraction) -> int:
        return max((result.value for needs, result in self.answers if needs <= at), default=-1)

    def bound(self, at: Fraction) -> int:
        return min([self.most, *(bound for proved_at, bound in self.bounds if proved_at >= at)])

    def best(self, at: Fraction) -> tuple[Fraction, Result]:
        """The best answer known here, after its own least tolerance, and with the best bound."""
        known = [(needs, result) for needs, result in self.answers if needs <= at]
        needs, result = max(known, key=lambda answer: (answer[1].value, -answer[0]))
        return needs, with_instance(
            replace(result, bound=self.bound(at), notices=self.notices), self.scale.labelled_at(at)
        )

    def solve(self, at: Fraction, seconds: float, settled: Settled, method: str | None = None) -> None:
        """Spend up to so many of the seconds that are left, and stop once this solve and the earlier ones settle it.

        The solve starts from the best answer that is known to keep this tolerance.
        """
        value, bound, enough = self.value(at), self.bound(at), _Either(self.stop)
        start = self.best(at)[1].edges if value > 0 else None
        last_heard = time.monotonic()

        def watch(now: Progress) -> None:
            nonlocal last_heard
            last_heard = time.monotonic()
            known = max(value, now.value), min(bound, now.bound)
            if settled(*known):
                enough.set()
            self._show(at, now.phase, *known)

        seconds = min(seconds, self.seconds_left())
        options: dict[str, Any] = self.options | ({"method": method} if method else {})
        tolerance, limit = self.scale.at(at), None if seconds == math.inf else seconds
        result = solve(
            self.graph, tolerance=tolerance, start=start, time_limit=limit, progress=watch, stop=enough, **options
        )
        self._verified_since(last_heard)  # a solve reports nothing while it verifies its answer
        self.solves += 1
        if result.value > value:
            needs = self._needs(result, at) if result.value >= self.refining_from else at
            self.answers.append((needs, with_instance(result, self.labelled)))
        self.bounds.append((at, result.bound))
        self._note(at, result)

    def solve_greedily(self, at: Fraction) -> None:
        """As the method greedy does by itself: from no earlier answer, and to its end whatever the time limit."""
        value, bound = self.value(at), self.bound(at)
        if value == bound or at in self.greedy_at or self.stop.is_set():
            return
        last_heard = time.monotonic()

        def watch(now: Progress) -> None:
            nonlocal last_heard
            last_heard = time.monotonic()
            self._show(at, now.phase, max(value, now.value), min(bound, now.bound))

        options: dict[str, Any] = self.options | {"method": "greedy"}
        result = solve(self.graph, tolerance=self.scale.at(at), progress=watch, stop=self.stop, **options)
        self._verified_since(last_heard)
        self.solves += 1
        if not self.stop.is_set():
            self.greedy_at.add(at)
        if result.value > value:
            self.adopt(at, result)
        if self.options["method"] not in INDEPENDENT:
            self.bounds.append((at, result.bound))
        self._note(at, result)

    def adopt(self, at: Fraction, result: Result) -> None:
        """Take an answer that keeps this value. Its own least one is found later, if it stays the best."""
        self.rough.add(len(self.answers))
        self.answers.append((at, with_instance(result, self.labelled)))

    def refine(self, at: Fraction) -> None:
        """Find the least tolerance of the best answer here, if that was put off."""
        value = self.value(at)
        for place in sorted(self.rough):
            needs, result = self.answers[place]
            if needs <= at and result.value == value:
                self.answers[place] = self._needs(result, needs), result
                self.rough.remove(place)

    def check(self) -> None:
        for at, bound in self.bounds:
            if self.value(at) > bound:
                raise SolverError(f"two solves contradict each other: at {self._where(at)} an answer exceeds a bound")

    def _show(self, at: Fraction, phase: str, value: int, bound: int) -> None:
        if self.progress:
            self.progress(Progress(f"{self._where(at)}: {phase}", value, bound, time.monotonic() - self.began))

    def _where(self, at: Fraction) -> str:
        return f"{self.scale.name} {spelled(at)[:24]}"

    def _note(self, at: Fraction, result: Result) -> None:
        # Otherwise the notice is about β = 0, which a sweep only passes through.
        if self.scale.at(at).beta or self.options["weak"]:
            self.notices = tuple(dict.fromkeys(self.notices + result.notices))
        self.check()

    def _needs(self, result: Result, at: Fraction) -> Fraction:
        """The answer's own least tolerance. Without the time to find that, the one that it was found at."""
        began = time.monotonic()

        def has_time() -> bool:
            nonlocal began
            self._verified_since(began)
            began = time.monotonic()
            return self.seconds_left(GRACE_SECONDS) > 0

        needs = self.scale.needs(contraction_of(result).contracted, at, has_time)
        self._verified_since(began)
        return needs

    def _verified_since(self, began: float) -> None:
        self.verifying_seconds = max(self.verifying_seconds, time.monotonic() - began)


class _Either(threading.Event):
    """Ends one solve: when it is set itself, or when the caller's event is."""

    def __init__(self, other: threading.Event) -> None:
        super().__init__()
        self.other = other

    def is_set(self) -> bool:
        return super().is_set() or self.other.is_set()
