"""Nested contractions of one graph, each solved under the condition that it merges what the one before did."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import replace
from itertools import pairwise
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import Labelled, Weight
from combinatorial.problem.rationals import spelled
from combinatorial.problem.tolerance import Affine, affine_from, in_units
from combinatorial.verification import posed
from milp_contract.result import Result, contraction_of
from milp_contract.runtime.budget import Progress
from milp_contract.solver.plan import strategy_for
from milp_contract.solver.solving import BETA_IS_ZERO, budget_for, check_options, solve_labelled

NESTED = "a level's bound and status are about the answers that keep the merges of the level before"


def levels(
    graph: nx.Graph,
    tolerances: Iterable[tuple[object, object]],
    *,
    weak: bool = False,
    weight: Weight = ...,
    objective: str = "edges",
    keep: Iterable[Hashable] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    merge: Iterable[Any] | None = None,
    method: str = "auto",
    engine: str = "cpsat",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> list[Result]:
    """Contract a graph at several scales, so that each cluster lies inside one of the next level.

    Each level keeps the merges of the one before, and is the best answer that does so. It is verified against the
    distances of `graph` itself, so errors do not add up from level to level. Its bound and status are about the
    answers that keep those merges: `solve` may save more at the same tolerance.

    Parameters
    ----------
    graph : networkx.Graph
        As for `solve`. It is never changed.
    tolerances : iterable of tuple
        A pair ``(alpha, beta)`` for each level, from tight to loose. Neither number may fall.
    weak, weight, objective, keep, apart, merge : optional
        As for `solve`. They hold at every level.
    method, engine, workers, seed, progress, stop : optional
        As for `solve`. After a stop, the levels that are left repeat the last answer.
    time_limit : float, optional
        Seconds for the whole call. Each level gets an equal share of what is left.

    Returns
    -------
    list of Result
        One for each tolerance. Each is a contraction of `graph`, and counts all that it saves of it. `plot` draws
        the list.

    Raises
    ------
    InputError
        If there is no tolerance, or one has a smaller α or β than the one before; and as for `solve`.
    SolverError
        As for `solve`.

    Examples
    --------
    >>> road = nx.Graph([("a", "b", {"length": 1}), ("b", "c", {"length": 2}), ("c", "d", {"length": 9})])
    >>> fine, coarse = mc.levels(road, [(1, 1), (1, 3)])
    >>> fine.cluster_of
    {'a': 'a', 'b': 'a', 'c': 'c', 'd': 'd'}
    >>> coarse.cluster_of
    {'a': 'a', 'b': 'a', 'c': 'a', 'd': 'd'}
    """
    began = time.monotonic()
    check_options(method, engine, time_limit, workers, seed)
    chosen = loosening(tolerances)
    labelled = posed(graph, Problem(chosen[0], weak, objective), weight, keep=keep, apart=apart, merge=merge)
    strategy, budget = strategy_for(method, engine, int(seed) % 2**31), budget_for(began, time_limit, workers, stop)
    results: list[Result] = []
    for done, tolerance in enumerate(chosen):
        notices = [BETA_IS_ZERO] if tolerance.beta == 0 and not weak else []
        if results:
            labelled = _above(results[-1], tolerance)
            notices.append(NESTED)
        result = solve_labelled(labelled, strategy, budget.share(1 / (len(chosen) - done)), progress=progress)
        results.append(replace(result, notices=(*result.notices, *notices)))
    return results


def loosening(tolerances: Any) -> list[Affine]:
    """The caller's pairs, checked."""
    if not _is_ordered(tolerances) or not (pairs := list(tolerances)):
        raise InputError(f"tolerances must be a list with a pair (alpha, beta) for each level, not {shown(tolerances)}")
    chosen = []
    for level, pair in enumerate(pairs, 1):
        try:
            if not _is_ordered(pair) or len(numbers := list(pair)) != 2:
                raise InputError(f"a tolerance is a pair (alpha, beta), not {shown(pair)}")
            chosen.append(affine_from(*numbers))
        except InputError as error:
            raise InputError(f"level {level}: {error}") from None
    for level, (tight, loose) in enumerate(pairwise(chosen), 2):
        for name, before, after in ("alpha", tight.alpha, loose.alpha), ("beta", tight.beta, loose.beta):
            if after < before:
                raise InputError(
                    f"level {level}: {name} falls from {spelled(before)} to {spelled(after)}, but levels must go "
                    "from tight to loose in both alpha and beta"
                )
    return chosen


def _is_ordered(items: object) -> bool:
    return isinstance(items, Iterable) and not isinstance(items, str | bytes | Set | Mapping)


def _above(level: Result, tolerance: Affine) -> Labelled:
    """The next level's instance. Its merges need no check: they were verified under a tolerance that is no looser."""
    contraction = contraction_of(level)
    labelled, instance = contraction.labelled, contraction.instance
    problem = replace(instance.problem, tolerance=in_units(tolerance, labelled.unit))
    conditions = replace(instance.conditions, merge=instance.conditions.merge.union(contraction.contracted))
    return replace(labelled, instance=replace(instance, problem=problem, conditions=conditions))
