"""The exact least α or β at which a graph shrinks to a wanted size."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import networkx as nx

from combinatorial.common.counts import SINGULAR, counted, is_whole
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.labelled import Weight
from combinatorial.problem.rationals import exact, spelled
from milp_contract.experiments.tradeoffs.bisection import Bisection
from milp_contract.experiments.tradeoffs.sweep import Sweep
from milp_contract.result import Result
from milp_contract.runtime.budget import Progress


@dataclass(frozen=True, kw_only=True)
class LeastTolerance:
    """What ``least_tolerance`` found. It prints as a sentence.

    Attributes
    ----------
    status : str
        One of:

        - ``"optimal"``: ``least`` reaches the size, and no smaller value does;
        - ``"feasible"``: ``least`` reaches the size, and it is open whether a smaller value does;
        - ``"unknown"``: the search ended before it found a value that reaches the size;
        - ``"unreachable"``: no value reaches it. Each component keeps a vertex, a weak contraction keeps an edge in
          each, and at β = 0 no α helps unless the problem is weak.
    varies : str
        ``"alpha"`` or ``"beta"``.
    least : Fraction or None
        The least value that is known to reach the size.
    too_small : Fraction or None
        The greatest value that is proved not to reach it.
    result : Result or None
        A contraction that reaches the size, and is feasible at ``least``.
    size : int
        The wanted size, as a count.
    smallest : int
        The size that a large enough value reaches.
    objective : str
        What the sizes count: ``"edges"`` or ``"vertices"``.
    solves : int
        How many solves it took.
    notices : tuple of str
        Sentences worth showing to a person, such as what was folded in the graph.
    """

    status: str
    varies: str
    least: Fraction | None
    too_small: Fraction | None
    result: Result | None
    size: int
    smallest: int
    objective: str
    solves: int
    notices: tuple[str, ...]

    def __str__(self) -> str:
        goal = f"at most {counted(self.size, SINGULAR[self.objective], self.objective)}"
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
    """The least β, or the least α, at which a graph shrinks to a wanted size, while the other is held.

    The optimum rises only at values that some pair of vertices meets with equality, so the answer is an exact rational.
    The search doubles the value until the size is reached, and then halves the interval. On a large graph a proof is
    usually out of reach, so give a time limit. The answer is then a value that is verified to reach the size, and
    usually a smaller one that is proved not to.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph, which is never changed.
    alpha : number, optional
        Hold α ≥ 1 at this value, and vary β. With neither ``alpha`` nor ``beta``, α is held at 1.
    beta : number, optional
        Hold β ≥ 0 at this value, and vary α.
    size : int or str
        The most edges that may be left, or vertices if they are the ``objective``. Text such as ``"50%"`` is a share of
        the graph's, rounded down.
    weak : bool, optional
        Exempt merged pairs. No component may then be merged whole. By default ``False``.
    weight : str or None, optional
        The edge attribute that holds the length, or ``None`` for unit lengths. By default the one of ``length``,
        ``weight`` and ``distance`` that is present, or else unit lengths.
    objective : str, optional
        What a value counts: the ``"edges"`` saved, which is the default, or the ``"vertices"``.
    method : str, optional
        As for ``solve``: the default ``"auto"``, ``"cuts"``, ``"distance"``, ``"combinatorial"`` or ``"exhaustive"``,
        or ``"search"`` or ``"greedy"``, which attempt no proof.
    engine : str, optional
        The engine that proves optima: ``"cpsat"``, which is the default, ``"highs"`` or ``"cbc"``.
    time_limit : float, optional
        Seconds for the whole search, by default unlimited. Under a limit, the methods ``"auto"`` and ``"search"`` look
        for a value that is enough before they try to prove one least.
    workers : int, optional
        The number of threads, by default one for each core.
    seed : int, optional
        For the engine and the search for answers, by default 0.
    progress : callable, optional
        Receives a ``Progress`` during each solve, perhaps from another thread. Its phase names the value being tried.
    stop : threading.Event, optional
        Setting it acts like reaching the time limit.

    Returns
    -------
    LeastTolerance
        The ``least`` value, its ``status``, and a contraction that reaches the size.

    Raises
    ------
    InputError
        If both ``alpha`` and ``beta`` are given, or the graph, the size or another argument is bad. A size that cannot
        be reached raises nothing.

    Examples
    --------
    >>> print(mc.least_tolerance(nx.cycle_graph(12), alpha="3/2", size="50%"))
    the least beta that leaves at most 6 edges is 4/3 (about 1.33333)
    >>> found = mc.least_tolerance(nx.cycle_graph(12), beta=1, size=6)
    >>> found.status, found.varies, found.least, len(found.result.edges)
    ('optimal', 'alpha', Fraction(5, 3), 6)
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
        solves=sweep.solves,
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
    elif is_whole(size) and int(size) >= 0:
        return int(size)
    raise InputError(f"the size must be a whole number, at least 0, or a share from 0% to 100%, not {shown(size)}")


def _both(number: Fraction) -> str:
    text = spelled(number)
    return f"{text} (about {Decimal(number.numerator) / number.denominator:.6g})" if "/" in text else text
