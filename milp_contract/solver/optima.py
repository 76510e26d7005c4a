"""All optima: solve, list each component's optima, and put them together."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import Any

import networkx as nx

from combinatorial.common.counts import counted, is_whole
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import Labelled, Weight
from combinatorial.problem.tolerance import chosen_tolerance
from combinatorial.verification import posed, report
from combinatorial.verifier.pairs import Effort
from milp_contract.backbone import Optima
from milp_contract.models.other_optima import Sightings
from milp_contract.result import contraction_of
from milp_contract.runtime.budget import Budget, Progress
from milp_contract.runtime.errors import SolverError
from milp_contract.runtime.scheduler import Scheduler
from milp_contract.solver.announcing import announcer
from milp_contract.solver.components import Components
from milp_contract.solver.listing import Listing
from milp_contract.solver.plan import strategy_for
from milp_contract.solver.solving import budget_for, check_options, solve_labelled
from milp_contract.solver.verifying import GRACE_SECONDS


def optima(
    graph: nx.Graph,
    alpha: object = None,
    beta: object = None,
    *,
    most: int = 1000,
    weak: bool = False,
    weight: Weight = ...,
    tolerance: Callable[[Fraction], Any] | None = None,
    objective: str = "edges",
    keep: Iterable[Hashable] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    merge: Iterable[Any] | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Optima:
    """List the optimal contractions, and find the edges that all, some and none of them merge.

    Two optima differ if their clusters do. The three lists of edges are exact even if there are too many optima to
    list. This takes a proof of the optimum and one more, which is usually harder.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph, as for `solve`.
    alpha, beta : number, optional
        No distance d may fall below d/α − β.
    most : int, default 1000
        How many optima to list at most.
    weak : bool, default False
        Exempt the pairs of vertices that are merged.
    weight : str or None, optional
        The edge attribute that holds the length, as for `solve`.
    tolerance : callable, optional
        A function in place of ``alpha`` and ``beta``, as for `solve`.
    objective : {"edges", "vertices"}, default "edges"
        What the value counts.
    keep, apart, merge : iterable, optional
        Conditions, as for `solve`. The optima are then the best answers that obey them.
    time_limit : float, optional
        After so many seconds, return what is known. Verifying the answers may run 1.5 s over.
    workers : int, optional
        The number of threads, by default one for each core.
    progress : callable, optional
        Called with a `Progress` up to ten times a second, from any thread.
    stop : threading.Event, optional
        Setting it acts like reaching the time limit.

    Returns
    -------
    Optima
        The optimum's ``value``, the ``answers``, their ``count``, and the edges that are merged ``always``,
        ``sometimes`` and ``never``.

    Raises
    ------
    InputError
        If the graph or an argument is bad, or the conditions cannot be met.
    SolverError
        If an engine fails, or a check on our own work does.

    Examples
    --------
    >>> path = nx.Graph([("a", "b", {"length": 1}), ("b", "c", {"length": 1}), ("c", "d", {"length": 5})])
    >>> found = mc.optima(path, alpha=1, beta=1)
    >>> found.count, sorted(found.answers)
    (2, [[('a', 'b')], [('b', 'c')]])
    >>> found.always, found.sometimes, found.never
    ([], [('a', 'b'), ('b', 'c')], [('c', 'd')])
    """
    began = time.monotonic()
    check_options("auto", "cpsat", time_limit, workers, 0)
    if not is_whole(most) or int(most) < 1:
        raise InputError(f"most must be a whole number, at least 1, not {shown(most)}")
    problem = Problem(chosen_tolerance(alpha, beta, tolerance), weak, objective)
    labelled = posed(graph, problem, weight, keep=keep, apart=apart, merge=merge)
    return optima_of(labelled, min(int(most), 2**62), budget_for(began, time_limit, workers, stop), progress, began)


def optima_of(
    labelled: Labelled, most: int, budget: Budget, progress: Callable[[Progress], object] | None, began: float
) -> Optima:
    result = solve_labelled(labelled, strategy := strategy_for("auto"), budget, began=began, progress=progress)
    found = partial(Optima, value=result.value, bound=result.bound, _labelled=labelled)
    if result.status != "optimal":
        notices = *result.notices, "the optimum was not proved, so no optima are listed and no edge is decided"
        nothing: dict[str, Any] = {"answers": [], "always": [], "sometimes": [], "never": [], "count": None}
        return found(**nothing, complete=False, seconds=result.seconds, notices=notices, _at_least=0)

    components = Components(labelled.instance, strategy, budget)
    components.start_from(contraction_of(result).contracted)
    listings = []
    for part, component in zip(components.parts, components.components, strict=True):
        alone = replace(labelled, instance=part.instance, labels=[labelled.labels[v] for v in part.vertices])
        instance, best = part.instance, component.bracket.answer
        cluster = instance.clusters(best.edges)
        inside = frozenset(e for e, (u, v) in enumerate(instance.edges) if cluster[u] == cluster[v])
        listings.append(Listing(component, Sightings(inside, best.value, most, partial(_verify, alone, best.value))))
    announce = announcer(progress, result, began)
    _list(listings, budget, announce)
    unlisted = [
        each
        for each in listings
        if each.sightings.are_sorted and not (each.sightings.are_all or each.sightings.are_many)
    ]
    _list([Listing(each.component, each.sightings) for each in unlisted], budget, announce)

    always, sometimes, never = kinds = _kinds(components, listings)
    at_least = math.prod(len(listing.sightings.optima) for listing in listings)
    count = at_least if all(listing.sightings.are_all for listing in listings) else None
    answers = list(_verified(labelled, components, listings, most, budget))
    notices = result.notices
    if undecided := labelled.instance.m - sum(map(len, kinds)):
        is_too_large = any(listing.is_too_large for listing in listings)
        why = "a model of the whole graph would not fit in memory" if is_too_large else "time ran out"
        notices += (f"{why}, so {counted(undecided, 'edge is', 'edges are')} undecided",)
    elif count is None and len(answers) < most:
        notices += ("time ran out before all optima were listed",)
    return found(
        answers=[labelled.pairs(answer) for answer in answers],
        complete=len(answers) == count,
        count=count,
        always=labelled.pairs(always),
        sometimes=labelled.pairs(sometimes),
        never=labelled.pairs(never),
        seconds=time.monotonic() - began,
        notices=notices,
        _at_least=at_least,
    )


def _list(listings: Sequence[Listing], budget: Budget, announce: Callable[[str], None]) -> None:
    def announce_sightings(_: str) -> None:
        announce(f"listing optima, {max(len(listing.sightings.optima) for listing in largest):,} so far")

    largest = sorted(listings, key=lambda listing: listing.size)[-10:]
    scheduler = Scheduler(replace(budget, announce=announce_sightings))
    for listing in listings:
        scheduler.add(listing, listing.plan)
    scheduler.run(budget.workers)
    for listing in listings:
        if not listing.bracket.gap:
            listing.sightings.conclude()


def _kinds(components: Components, listings: Sequence[Listing]) -> list[list[int]]:
    """Always, sometimes and never. Edges that the free zeros make parallel are of one kind."""
    instance = components.instance
    cluster = instance.clusters(components.zero)
    ends = [frozenset((cluster[u], cluster[v])) for u, v in instance.edges]
    kind_of = {pair: 0 for pair in ends if len(pair) == 1}
    for part, listing in zip(components.parts, listings, strict=True):
        kind_of |= {ends[part.origin[e]]: kind for kind, edges in enumerate(listing.kinds()) for e in edges}
    return [[e for e, pair in enumerate(ends) if kind_of.get(pair) == kind] for kind in range(3)]


def _verified(
    labelled: Labelled, components: Components, listings: Sequence[Listing], most: int, budget: Budget
) -> Iterator[list[int]]:
    """One optimum of each component, in turn, for as long as there is time to verify them together."""
    parts, value, give_up = components.parts, components.value, math.inf
    is_verified = any(part.instance is labelled.instance for part in parts)  # as it was found
    for choice in islice(product(*(listing.sightings.optima for listing in listings)), most):
        edges = [part.origin[e] for part, optimum in zip(parts, choice, strict=True) for e in optimum]
        edges += components.zero
        if not is_verified:
            _verify(labelled, value, edges)
        yield sorted(edges)
        if not budget.seconds_left():
            give_up = min(give_up, time.monotonic() + GRACE_SECONDS / 2)
        if time.monotonic() > give_up:
            return


def _verify(labelled: Labelled, value: int, edges: Iterable[int]) -> None:
    checked = report(labelled, list(edges), Effort())
    if not checked.feasible or checked.value != value:
        raise SolverError(f"an optimum with value {value} failed verification: it is {checked}")
