"""The exact least α or β at which a graph shrinks to a wanted size."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

import networkx as nx

from combinatorial.counts import counted
from combinatorial.errors import InputError, shown
from combinatorial.labelled import Weight
from combinatorial.rationals import exact, spelled
from milp_contract.core.budget import Progress
from milp_contract.core.result import Result
from milp_contract.experiments.tradeoffs.bisection import Bisection
from milp_contract.experiments.tradeoffs.sweep import Sweep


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
        one = "edge" if self.objective == "edges" else "vertex"
        goal = f"at most {counted(self.size, one, self.objective)}"
        if self.status == "unreachable":
            remain = "remains" if self.smallest == 1 else "remain"
            return f"no {self.varies} leaves {goal}: at least {self.smallest:,} always {remain}"
        proved = "" if self.least is None else "; nothing is proved about smaller values"
        if self.too_small is not None:
            proved = f"; {self.varies} {_both(self.too_small)} is proved too small"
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
    size: int | str,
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

    The size may be a share of the graph's, such as "50%". With `objective="vertices"` it counts vertices. The time
    limit is for the whole search, which then looks for a value that is enough before it tries to prove one least.

    >>> print(least_tolerance(nx.cycle_graph(12), alpha="3/2", size=6))
    the least beta that leaves at most 6 edges is 4/3 (about 1.33333)
    """
    problem = {"weak": weak, "weight": weight, "objective": objective}
    route = {"method": method, "engine": engine, "workers": workers, "seed": seed}
    sweep = Sweep(graph, alpha, beta, time_limit=time_limit, progress=progress, stop=stop, **problem, **route)
    instance = sweep.labelled.instance
    whole = instance.m if objective == "edges" else instance.n
    size = _largest_size(size, whole)
    bisection = Bisection(sweep, max(0, whole - size))
    if reachable := bisection.wanted <= sweep.most:
        bisection.run()
    least = bisection.least()
    if least is None:
        status = "unknown" if reachable else "unreachable"
    else:
        status = "optimal" if bisection.is_proved() else "feasible"
    return LeastTolerance(
        status=status,
        varies=sweep.scale.name,
        least=least,
        too_small=bisection.too_small(),
        result=None if least is None else sweep.best(least)[1],
        size=size,
        smallest=whole - sweep.most,
        objective=objective,
        solves=len(sweep.bounds),
        notices=sweep.notices,
    )


def _largest_size(size: object, whole: int) -> int:
    """A share of the input's size is rounded down."""
    if isinstance(size, str) and size.strip().endswith("%"):
        percent = exact(size.strip().removesuffix("%"), f"the size {shown(size)}")
        if 0 <= percent <= 100:
            return whole * percent // 100
    elif isinstance(size, str) and size.strip().isdecimal():
        return int(exact(size, "the size"))
    elif isinstance(size, Integral) and not isinstance(size, bool) and int(size) >= 0:
        return int(size)
    raise InputError(f"the size must be a whole number, at least 0, or a share from 0% to 100%, not {shown(size)}")


def _both(number: Fraction) -> str:
    text = spelled(number)
    return f"{text} (about {Decimal(number.numerator) / number.denominator:.6g})" if "/" in text else text
