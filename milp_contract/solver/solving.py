"""The main job: graph → instance → parts → method → verification → result."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Integral, Real
from typing import Any

import networkx as nx

from combinatorial.errors import InputError, shown
from combinatorial.instance import Instance
from combinatorial.labelled import Labelled, Weight, from_graph
from combinatorial.parts import split
from combinatorial.tolerance import Affine, chosen_tolerance
from combinatorial.verification import Report, report
from milp_contract.core.budget import Budget, Progress
from milp_contract.core.choices import ENGINES, METHODS
from milp_contract.core.errors import SolverError
from milp_contract.core.result import Contraction, Result
from milp_contract.solver.methods import task_for
from milp_contract.solver.tasks import run

PROGRESS_SECONDS = 0.1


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
) -> Result:
    """Contract as much of the graph as the tolerance allows, and prove that no answer saves more.

    No distance d may fall below d/α − β, or below `tolerance(d)`; with `weak`, merged pairs are exempt. At the
    `time_limit`, or once `stop` is set, the best verified answer comes back with a proved bound. docs/python.md
    describes every keyword.

    >>> result = solve(nx.cycle_graph(12), alpha=1, beta=2)
    >>> result.status, result.value
    ('optimal', 4)
    """
    start = time.monotonic()
    _check_options(method, engine, time_limit, workers, seed)
    function = chosen_tolerance(alpha, beta, tolerance)
    labelled = from_graph(graph, function, weak=weak, weight=weight, objective=objective)
    budget = Budget(
        engine=engine,
        workers=int(workers or available_cores()),
        seed=int(seed) % 2**31,
        deadline=math.inf if time_limit is None else start + float(time_limit),
        stops=() if stop is None else (stop,),
    )
    solve_by = partial(_solve, labelled, progress, start)
    result = solve_by(method, budget)
    if confirm:
        from milp_contract.solver.confirming import confirmed

        result = confirmed(result, budget, solve_by, start)
    if isinstance(function, Affine) and function.beta == 0 and not weak:
        notice = "with beta = 0 no edge of positive length can be contracted; see --weak (in Python, weak=True)"
        result = replace(result, notices=(*result.notices, notice))
    return result


def _solve(
    labelled: Labelled, progress: Callable[[Progress], object] | None, start: float, method: str, budget: Budget
) -> Result:
    instance = labelled.instance
    zero, parts = split(instance)
    free = instance.value(zero) if zero else 0
    tasks = [task_for(part.instance, method) for part in parts]
    next_report, reporting = 0.0, threading.Lock()

    def totals() -> tuple[int, int]:
        value = sum(leaf.value for task in tasks for leaf in task.leaves())
        bound = sum(min(task.bound, sum(leaf.bound for leaf in task.leaves())) for task in tasks)
        return free + value, free + bound

    def announce(phase: str, always: bool = False) -> None:
        nonlocal next_report
        if progress:
            with reporting:
                if always or time.monotonic() >= next_report:
                    progress(Progress(phase, *totals(), time.monotonic() - start))
                    next_report = time.monotonic() + PROGRESS_SECONDS

    held_back = min(_seconds_to_verify(instance), budget.seconds_left() / 4)
    run(tasks, replace(budget, deadline=budget.deadline - held_back, announce=announce))

    announce("verifying", always=True)
    leaves = [(part, leaf) for part, task in zip(parts, tasks, strict=True) for leaf in task.leaves()]
    contracted = sorted({*zero, *(part.origin[e] for part, leaf in leaves for e in leaf.contracted)})
    value, bound = totals()
    # If time ran out before any length was changed, there is no distance to check.
    checked = Report(True, free) if bound > value and len(contracted) == len(zero) else report(labelled, contracted)
    if not checked.feasible or not value == checked.value <= bound:
        raise SolverError(f"an answer with value {value} and bound {bound} failed verification: it is {checked}")
    return Result(
        value=value,
        bound=bound,
        method="+".join(sorted({leaf.method for _, leaf in leaves})) or "presolve",
        engine="+".join(sorted({name for _, leaf in leaves for name in leaf.engines})) or None,
        seconds=time.monotonic() - start,
        notices=(*labelled.notices, *{leaf.notice for _, leaf in leaves if leaf.notice}),
        _contraction=Contraction(labelled, contracted),
    )


def _seconds_to_verify(instance: Instance) -> float:
    """A rough guess, held back from the time limit. Unless α > 1, verification searches the whole graph many times."""
    if not isinstance(instance.tolerance, Affine):
        return 2e-6 * instance.n**2
    local = instance.tolerance.alpha > 1 or instance.m < instance.n
    return 2e-5 * instance.m + (0 if local else 2e-8 * instance.n * instance.m)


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
