"""The main job: graph → instance → parts → method → verification → result."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Integral, Real
from typing import Any

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.labelled import Labelled, Weight, from_graph
from combinatorial.tolerance import Affine, chosen_tolerance
from combinatorial.verification import Effort, report
from milp_contract.core.budget import Budget, Progress
from milp_contract.core.choices import ENGINES, METHODS
from milp_contract.core.result import Contraction, Result
from milp_contract.core.strategy import PRESETS, Strategy
from milp_contract.solver.announcing import announcer
from milp_contract.solver.checkpoints import Checkpoints
from milp_contract.solver.components import Components

UNVERIFIED = "a better answer was found, but there was no time left to verify it"


def solve(
    graph: nx.Graph,
    alpha: object = None,
    beta: object = None,
    *,
    weak: bool = False,
    weight: Weight = ...,
    tolerance: Callable[[Fraction], Any] | None = None,
    objective: str = "edges",
    method: str = "auto",
    engine: str = "cpsat",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    confirm: bool = False,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    start: Iterable[Any] | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Contract as much of the graph as the tolerance allows, and prove that no answer saves more.

    No distance d may fall below d/α − β, or below `tolerance(d)`. The graph is never changed.

    Parameters
    ----------
    alpha, beta : exact numbers such as 2, "5/4" or 0.1, with α ≥ 1 and β ≥ 0
    weak : exempt the pairs of vertices that are merged
    weight : the edge attribute that holds the length, or None for unit lengths
    tolerance : a non-decreasing function of the distance, in place of α and β; any thread may call it
    objective : save "edges" or "vertices"
    method : "auto"; "search" or "greedy" for an answer with no attempt at a proof; or one of the exact methods
        "cuts", "distance", "combinatorial" and "exhaustive"
    engine : "cpsat", "highs" or "cbc"
    time_limit, stop : after so many seconds, or once the event is set, return the best verified answer
    workers, seed : the number of threads, by default one for each core, and the seed of all random choices
    start : edges of a feasible answer to begin from; the result never saves less
    confirm : prove the optimum a second time, by another route
    certificate : a file to write a proof to, which `check` accepts without trusting a solver. The result's bound is
        then the one that this proof shows, and the proof gets at least half of a time limit
    progress : called with a `Progress` about ten times a second, from any thread

    Returns
    -------
    A `Result` with a verified answer and a proved bound. Its status is "optimal" if the two are equal.

    >>> result = solve(nx.cycle_graph(12), alpha=1, beta=2)
    >>> result.status, result.value
    ('optimal', 4)
    """
    began = time.monotonic()
    _check_options(method, engine, time_limit, workers, seed)
    function = chosen_tolerance(alpha, beta, tolerance)
    labelled = from_graph(graph, function, weak=weak, weight=weight, objective=objective)
    strategy = replace(PRESETS[method], engine=engine, seed=int(seed) % 2**31)
    budget = Budget(
        workers=int(workers or available_cores()),
        deadline=math.inf if time_limit is None else began + float(time_limit),
        stops=() if stop is None else (stop,),
    )
    solve_by = partial(solve_labelled, labelled, began=began, progress=progress)
    first_edges, solving, certified = _verified_start(labelled, start, budget.workers), budget, None
    if certificate is not None:
        from milp_contract.solver.certified import certifier

        certified, solving = certifier(labelled, certificate), budget.share(0.5)
    result = solve_by(strategy, solving, start=first_edges)
    if confirm:
        from milp_contract.solver.confirming import confirmed

        result = confirmed(result, strategy.seed, solving, solve_by, began)
    if certified:
        result = certified(result, budget, progress, began)
    if isinstance(function, Affine) and function.beta == 0 and not weak:
        notice = "with beta = 0 no edge of positive length can be contracted; see --weak (in Python, weak=True)"
        result = replace(result, notices=(*result.notices, notice))
    return result


def solve_labelled(
    labelled: Labelled,
    strategy: Strategy,
    budget: Budget,
    *,
    began: float | None = None,
    start: Sequence[int] = (),
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """`began` is when the caller's clock started, and `start` an answer that has been verified."""
    began = time.monotonic() if began is None else began
    components = Components(labelled.instance, strategy)
    checkpoints = Checkpoints(labelled, components, budget)
    if start:
        components.start_from(start)
        checkpoints.verified = components.answer()
    announce = announcer(progress, components, began)

    components.solve(
        replace(budget, announce=announce, checkpoint=checkpoints.now_and_then, verify_from=checkpoints.verify_from)
    )

    announce("verifying", always=True)
    answer, route = checkpoints.best_verified(), components.route()
    return Result(
        value=answer.value,
        bound=components.bound,
        method=route.method,
        engine="+".join(sorted(route.engines)) or None,
        seconds=time.monotonic() - began,
        notices=(*labelled.notices, *components.notices(), *([UNVERIFIED] if answer.value < components.value else [])),
        _contraction=Contraction(labelled, list(answer.edges)),
    )


def _verified_start(labelled: Labelled, start: Iterable[Any] | None, workers: int) -> list[int]:
    if start is None:
        return []
    try:
        edges = labelled.indices(start)
    except InputError as error:
        raise InputError(f"in the start, {error}") from None
    if not (checked := report(labelled, edges, Effort(threads=workers))).feasible:
        raise InputError(f"the start is infeasible: {checked.reason}")
    return edges


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _check_options(method: str, engine: str, time_limit: Any, workers: Any, seed: Any) -> None:
    for name, choice, choices in (("method", method, METHODS), ("engine", engine, ENGINES)):
        if choice not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {shown(choice)}")
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"the time limit must be a number of seconds, at least 0, not {shown(time_limit)}")
    if workers is not None and not (isinstance(workers, Integral) and 1 <= int(workers) <= 1024):
        raise InputError(f"workers must be a whole number from 1 to 1,024, not {shown(workers)}")
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, not {shown(seed)}")
