"""The exact least α or β at which a graph shrinks to a wanted size."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.labelled import Weight
from combinatorial.rationals import spelled
from milp_contract.core.budget import Progress
from milp_contract.core.result import Result
from milp_contract.experiments.tradeoffs.sweep import Sweep

SHARE = 1 / 4  # of the time that is left, for one solve of the search


@dataclass(frozen=True, kw_only=True)
class LeastTolerance:
    """What `least_tolerance` found.

    The status is "optimal" if `least` is proved least, "feasible" if it reaches the size but a smaller value might,
    "unreachable" if no value reaches the size, and "unknown" if the search ended before it found one that does.
    """

    status: str
    varies: str  # "alpha" or "beta"
    least: Fraction | None
    too_small: Fraction | None  # the greatest value that is proved not to reach the size
    result: Result | None  # a contraction that reaches the size and keeps the tolerance `least`
    size: int
    smallest: int  # the size that a large enough value reaches
    objective: str
    solves: int
    notices: tuple[str, ...]

    def __str__(self) -> str:
        goal = f"at most {self.size:,} {self.objective}"
        if self.status == "unreachable":
            return f"no {self.varies} leaves {goal}: at least {self.smallest:,} always remain"
        proved = "" if self.too_small is None else f"; {self.varies} {_both(self.too_small)} is proved too small"
        if self.least is None:
            return f"the search ended before it found a value of {self.varies} that leaves {goal}{proved}"
        if self.status == "optimal":
            return f"the least {self.varies} that leaves {goal} is {_both(self.least)}"
        return f"{self.varies} {_both(self.least)} leaves {goal}, but is not proved least{proved}"


def least_tolerance(
    graph: nx.Graph,
    alpha: object = None,
    beta: object = None,
    *,
    size: int,
    weak: bool = False,
    weight: Weight = ...,
    objective: str = "edges",
    method: str = "auto",
    engine: str = "cpsat",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> LeastTolerance:
    """The least β for the given α (by default 1), or the least α for the given β, that leaves at most `size` edges.

    With `objective="vertices"` the size counts vertices. The time limit is for the whole search.

    >>> print(least_tolerance(nx.cycle_graph(12), alpha="3/2", size=6))
    the least beta that leaves at most 6 edges is 4/3 (about 1.33333)
    """
    if not isinstance(size, Integral) or isinstance(size, bool) or size < 0:
        raise InputError(f"the size must be a whole number, at least 0, not {shown(size)}")
    problem = {"weak": weak, "weight": weight, "objective": objective}
    route = {"method": method, "engine": engine, "workers": workers, "seed": seed}
    sweep = Sweep(graph, alpha, beta, time_limit=time_limit, progress=progress, stop=stop, **problem, **route)
    instance = sweep.labelled.instance
    whole = instance.m if objective == "edges" else instance.n
    bisection = _Bisection(sweep, max(0, whole - int(size)))
    if reachable := bisection.wanted <= sweep.most:
        bisection.run()
    least = bisection.least()
    unproved = "feasible" if least is not None else "unknown" if reachable else "unreachable"
    return LeastTolerance(
        status="optimal" if bisection.is_proved() else unproved,
        varies=sweep.scale.name,
        least=least,
        too_small=bisection.too_small(),
        result=None if least is None else sweep.best(least)[1],
        size=int(size),
        smallest=whole - sweep.most,
        objective=objective,
        solves=len(sweep.bounds),
        notices=sweep.notices,
    )


@dataclass(frozen=True)
class _Bisection:
    sweep: Sweep
    wanted: int  # how much must be saved

    def least(self) -> Fraction | None:
        return min((needs for needs, result in self.sweep.answers if result.value >= self.wanted), default=None)

    def too_small(self) -> Fraction | None:
        return max((at for at, bound in self.sweep.bounds if bound < self.wanted), default=None)

    def is_proved(self) -> bool:
        least, too_small, scale = self.least(), self.too_small(), self.sweep.scale
        if least is None or too_small is None:
            return least == scale.start
        return too_small >= scale.below(least)

    def run(self) -> None:
        sweep, scale = self.sweep, self.sweep.scale
        # From below, as small tolerances are the quick ones.
        at, stride = scale.start, scale.step
        self.ask(at, SHARE)
        while self.least() is None and at < scale.end and sweep.seconds_left():
            at, stride = min(scale.start + stride, scale.end), 2 * stride
            self.ask(at, SHARE)
        # Halving bounds the number of solves. Every third asks just below the best answer, which may end the search.
        while (least := self.least()) is not None and not self.is_proved() and sweep.seconds_left():
            below = scale.below(least)
            tried = max(at for at, _ in sweep.bounds if at < least)
            if tried >= below:  # and was not settled, so only more time can help
                if sweep.deadline == math.inf:
                    return
                self.ask(below, 1)
                if self.least() == least:
                    return
            else:
                self.ask(min(below, _between(tried, least)) if len(sweep.bounds) % 3 else below, SHARE)

    def ask(self, at: Fraction, share: float) -> None:
        self.sweep.solve(at, share, lambda value, bound: not value < self.wanted <= bound)


def _between(low: Fraction, high: Fraction) -> Fraction:
    """A number near the middle, with few digits so that the models' coefficients stay small."""
    middle, denominator = (low + high) / 2, 1
    while abs(middle.limit_denominator(denominator) - middle) > (high - low) / 8:
        denominator *= 2
    return middle.limit_denominator(denominator)


def _both(number: Fraction) -> str:
    text = spelled(number)
    return f"{text} (about {Decimal(number.numerator) / number.denominator:.6g})" if "/" in text else text
