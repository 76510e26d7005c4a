"""The main job: graph → instance → parts → method → verification → result."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any

import networkx as nx

from combinatorial.common.collector import collections_rare
from combinatorial.common.counts import is_integer
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import Labelled, Weight
from combinatorial.problem.rationals import as_float
from combinatorial.problem.tolerance import chosen_tolerance
from combinatorial.verification import posed, report
from combinatorial.verifier.pairs import Effort
from milp_contract.result import Contraction, Result
from milp_contract.runtime.budget import Budget, Progress
from milp_contract.runtime.choices import ENGINES, METHODS
from milp_contract.runtime.strategy import Strategy
from milp_contract.runtime.threads import available_cores
from milp_contract.solver.announcing import announcer
from milp_contract.solver.checkpointing import Checkpoint
from milp_contract.solver.components import Components
from milp_contract.solver.long_runs import check_long_run, long_run
from milp_contract.solver.plan import strategy_for
from milp_contract.solver.verifying import TimelyVerifier

BETA_IS_ZERO = "with beta = 0 no edge of positive length can be contracted; see --weak (in Python, weak=True)"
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
    keep: Iterable[Hashable] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    merge: Iterable[Any] | None = None,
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
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Result:
    """Contract as much of a graph as a tolerance allows, and prove that no answer saves more.

    Contracting an edge sets its length to zero. No distance d may fall below d/α − β, or below ``tolerance(d)``.
    The value of an answer is the number of edges that it saves: those contracted, and the loops and parallel edges
    that vanish with them. The problem is NP-hard, so give a ``time_limit`` unless the graph is small or a tree.

    Numbers are exact. They may be integers, ``Fraction``, ``Decimal``, text such as ``"4/3"``, or floats, which are
    taken as they print: ``0.1`` is 1/10. A distance that equals its limit is allowed.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph, with any hashable vertices. It is never changed. Arcs, parallel edges and loops are read
        as a simple undirected graph with the shortest length for each pair, with a notice.
    alpha : number, optional
        The factor by which a distance may shrink, at least 1. It is 1 if only ``beta`` is given.
    beta : number, optional
        The amount by which it may shrink further, at least 0, in the units of the lengths. It is 0 if only
        ``alpha`` is given.
    weak : bool, default False
        Exempt the pairs of vertices that are merged. No component may then be merged whole.
    weight : str or None, optional
        The edge attribute that holds the length, or None for unit lengths. By default it is the one of ``length``,
        ``weight`` and ``distance`` that is present, in any letter case. With none of them, every length is 1.
    tolerance : callable, optional
        In place of ``alpha`` and ``beta``, a non-decreasing function from a distance, as a ``Fraction``, to the least
        that it may become. It may not ask for more than the distance itself. Any thread may call it, and no call is
        cut short. It limits components to 5,000 vertices.
    objective : {"edges", "vertices"}, default "edges"
        What the value counts.
    keep : iterable, optional
        Vertices that must each stay a cluster by itself. With this and the next two conditions, the value, the bound
        and "optimal" refer to the answers that obey them.
    apart : iterable of iterables, optional
        Groups of vertices, such as pairs. No two vertices of one group may be merged.
    merge : iterable of tuple, optional
        Edges whose ends must be merged. They must be a feasible answer by themselves.
    method : str, default "auto"
        ``"auto"`` takes the fastest exact method for each component. ``"search"`` and ``"greedy"`` give a good and
        a quick answer, with a cheap bound. These three take any size. The other exact methods are for checking one
        against another: ``"cuts"`` and ``"distance"`` are the two integer models, ``"combinatorial"`` is for trees
        and for cycles with equal lengths, and ``"exhaustive"`` for components of up to 40 edges.
    engine : {"cpsat", "highs", "cbc"}, default "cpsat"
        The solver of the integer model. The last two run on one thread of a child process. With ``"cpsat"``, the
        method ``"auto"`` lets the SAT solver Glucose go first.
    time_limit : float, optional
        After so many seconds, return the best verified answer with a proved bound. On a large graph, verifying may
        run 1.5 s over. If that is too little, an earlier answer is returned, with a notice.
    workers : int, optional
        The number of threads, by default one for each core. With one, and no limit reached, a run repeats exactly,
        once the hot loops are compiled.
    seed : int, default 0
        For the engine and the search for answers.
    confirm : bool, default False
        Prove the optimum a second time, by another route.
    progress : callable, optional
        Called with a `Progress` up to ten times a second, from any thread.
    stop : threading.Event, optional
        Setting it acts like reaching the time limit. Ctrl-C raises ``KeyboardInterrupt``, so use this to keep the
        answer.
    start : iterable, optional
        A feasible answer to begin from, as pairs of vertices. The result never saves less.
    certificate : str or os.PathLike, optional
        A file to write a proof to, which `check` confirms without trusting a solver. The result's bound is then the
        one that the proof shows, and the proof gets at least half of a time limit. It needs ``alpha`` or ``beta``.
    checkpoint : str or os.PathLike, optional
        A folder in which to save what is found and proved as the run goes. A later run on the same instance goes on
        from there. It needs ``alpha`` or ``beta``, and does not go with ``certificate``.
    scheduler : str, optional
        The address of a Dask cluster, whose workers then share the proof. It needs the default method and engine. A
        cluster runs whatever code it is sent, so it belongs on a trusted network.

    Returns
    -------
    Result
        A verified answer and a proved bound. Its status is ``"optimal"`` if the two are equal.

    Raises
    ------
    InputError
        If a length is negative, missing or not a finite number; if no tolerance is given, or a parameter is out of
        range; if the start is infeasible, or the conditions cannot be met; or if the graph is beyond the method that
        was named. Also if the certificate cannot be written. Where that shows only after the solve, as on a full
        disk, the error has the finished answer as its ``result``. Also if the checkpoint is damaged, in use or about
        another instance, or the cluster is out of reach or has other code.
    SolverError
        If an engine fails, or a check on our own work does. No result is better than a wrong one.

    Examples
    --------
    >>> result = mc.solve(nx.cycle_graph(12), alpha=1, beta=2)
    >>> result.status, result.value, result.bound
    ('optimal', 4, 4)

    Distances of up to 2 may vanish, and longer ones may lose a third:

    >>> mc.solve(nx.path_graph(10), tolerance=lambda d: 0 if d <= 2 else d * 2 / 3).value
    2
    """
    began = time.monotonic()
    check_options(method, engine, time_limit, workers, seed)
    problem = Problem(chosen_tolerance(alpha, beta, tolerance), weak, objective)
    labelled = posed(graph, problem, weight, keep=keep, apart=apart, merge=merge)
    strategy = strategy_for(method, engine, int(seed) % 2**31)
    budget = budget_for(began, time_limit, workers, stop)
    solve_by = partial(solve_labelled, labelled, began=began, progress=progress)
    first_edges, solving, certified = _verified_start(labelled, start, budget.workers), budget, None
    check_long_run(labelled, strategy, certificate, checkpoint, scheduler)
    if certificate is not None:
        from milp_contract.solver.certified import certifier

        certified, solving = certifier(labelled, certificate), budget.share(0.5)
    with long_run(labelled, strategy, budget, checkpoint, scheduler) as (equipped, saving):
        result = solve_by(equipped, solving, start=first_edges, checkpoint=saving)
    if confirm:
        from milp_contract.solver.confirming import confirmed

        result = confirmed(result, strategy.seed, solving, solve_by, began)
    if certified:
        result = certified(result, budget, progress, began)
    if problem.affine and problem.affine.beta == 0 and not problem.weak:
        result = replace(result, notices=(*result.notices, BETA_IS_ZERO))
    return result


@collections_rare()
def solve_labelled(
    labelled: Labelled,
    strategy: Strategy,
    budget: Budget,
    *,
    began: float | None = None,
    start: Sequence[int] = (),
    progress: Callable[[Progress], object] | None = None,
    checkpoint: Checkpoint | None = None,
) -> Result:
    """`began` is when the caller's clock started, and `start` an answer that has been verified."""
    began = time.monotonic() if began is None else began
    components = Components(labelled.instance, strategy, budget)
    verifier = TimelyVerifier(labelled, components, budget)
    for known in filter(None, (start, checkpoint.answer if checkpoint else ())):
        components.start_from(known)
        verifier.verified = components.answer()
    announce = announcer(progress, components, began)

    timely = replace(budget, announce=announce, verify_if_due=verifier.now_and_then, verify_from=verifier.verify_from)
    with checkpoint.following(components) if checkpoint else nullcontext():
        components.solve(timely)

    announce("verifying", always=True)
    answer, route = verifier.best_verified(), components.route()
    notices = *labelled.notices, *components.notices(), *(checkpoint.notices if checkpoint else ())
    return Result(
        value=answer.value,
        bound=components.bound,
        method=route.method,
        engine="+".join(sorted(route.engines)) or None,
        seconds=time.monotonic() - began,
        notices=(*notices, *([UNVERIFIED] if answer.value < components.value else [])),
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


def budget_for(began: float, time_limit: float | None, workers: int | None, stop: threading.Event | None) -> Budget:
    return Budget(
        workers=int(workers or available_cores()),
        deadline=math.inf if time_limit is None else began + as_float(time_limit),
        stops=() if stop is None else (stop,),
    )


def check_options(method: str, engine: str, time_limit: Any, workers: Any, seed: Any) -> None:
    for name, choice, choices in (("method", method, METHODS), ("engine", engine, ENGINES)):
        if choice not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {shown(choice)}")
    if time_limit is not None and not (isinstance(time_limit, Real) and as_float(time_limit) >= 0):
        raise InputError(f"the time limit must be a number of seconds, at least 0, not {shown(time_limit)}")
    if workers is not None and not (is_integer(workers) and 1 <= int(workers) <= 1024):
        raise InputError(f"workers must be a whole number from 1 to 1,024, not {shown(workers)}")
    if not is_integer(seed):
        raise InputError(f"seed must be a whole number, not {shown(seed)}")
