"""Which searcher and which prover runs on a component, for how long, and on which cores."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from combinatorial.errors import InputError
from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.core.errors import TooLarge
from milp_contract.core.region import fits
from milp_contract.core.scheduling import Work, in_parallel
from milp_contract.models import window
from milp_contract.solver.component import Component

LAST_RESORT_SECONDS = 0.3


def answer(component: Component, budget: Budget) -> None:
    """The first stage, which every component gets before any goes further: a quick answer and a cheap bound."""
    strategy = component.strategy
    if not component.is_small or not strategy.presolve:
        component.bound_by_patches()
    if strategy.cuts and component.falls_apart:
        return  # groups will soon have a better one
    if strategy.presolve and not component.is_large:
        with _unless_too_large(component):
            component.whole(budget)
            return budget.checkpoint()
    component.search.first_answer(budget)


def try_briefly(component: Component, budget: Budget) -> None:
    """The second stage, which settles most small components, and the method greedy."""
    if not component.strategy.local_search:
        if component.is_large or component.is_too_large:
            return component.search.greedy(budget)
        with _unless_too_large(component):
            component.whole(budget).count_savings(budget)
    elif component.strategy.cuts and component.is_small:
        with _unless_too_large(component):
            component.whole(budget).try_briefly(budget.share(0.6))


def finish(component: Component, budget: Budget, has_limit: bool) -> None:
    """The last stage. It ends with a proof, or when time is up, or with no limit when nothing is left to try."""
    strategy, bracket, search = component.strategy, component.bracket, component.search
    bounds_are_done = True
    if strategy.cuts and not component.is_small:
        bounds_are_done = _beside_search(component, partial(_bound_cheaply, component), budget)
    if strategy.cuts and bracket.gap and not component.is_too_large:
        if bracket.gap <= strategy.provable_gap or not component.is_large:
            with suppress(OutOfTime):
                _prove(component, budget.share(strategy.proving_share), search.anneal_briefly)
        elif bounds_are_done:
            _beside_search(component, lambda b: _prove(component, b.share(strategy.hopeless_share)), budget)
    if not bracket.value and bracket.gap and not budget.seconds_left():  # a poor answer is better than none
        return search.sketch(Budget().within(LAST_RESORT_SECONDS))
    budget.tick()
    search.anneal(budget, math.inf if has_limit else search.modest_work)


def _bound_cheaply(component: Component, budget: Budget) -> None:
    """Groups while they stay small, the whole model for a moment, and windows."""
    strategy, bracket = component.strategy, component.bracket
    if component.falls_apart and (groups := component.groups(budget)):
        groups.run(bracket, budget.share(strategy.proving_share), strategy.largest_group)
    if bracket.gap and not component.is_large:
        with _unless_too_large(component), suppress(OutOfTime):
            component.whole(budget).try_briefly(budget.share(0.3))
    if bracket.gap and strategy.short_cuts and component.affine and not component.instance.weak:
        budget = budget.share(strategy.bounding_share if component.is_large else 0.15)
        if component.is_large:
            window.KERNELS.ready_soon(budget.tick)
        if window.KERNELS.ready():
            some_turns, all_turns = strategy.window_turns
            component.windows(budget).run(bracket, budget, some_turns)
            if component.is_large and component.is_local:
                component.windows(budget).run(bracket, budget, all_turns, strategy.provable_gap // 4)


def _prove(component: Component, budget: Budget, interlude: Work = lambda budget: None) -> None:
    """Groups of any size, until one holds half the graph; then the whole model."""
    strategy, bracket = component.strategy, component.bracket
    with _unless_too_large(component):
        if groups := component.groups(budget) if component.is_large or component.falls_apart else None:
            whole_fits = fits(component.paths, groups.candidates, strategy)
            groups.run(bracket, budget, len(groups.candidates) / 2 if whole_fits else math.inf)
        if bracket.gap:
            component.whole(budget).prove(budget, interlude)


def _beside_search(component: Component, prover: Work, budget: Budget) -> bool:
    """Run a prover, with the local search on the other threads or else before it. Returns whether it came to an end."""
    over, has_ended = threading.Event(), False

    def prove(budget: Budget) -> None:
        nonlocal has_ended
        try:
            prover(budget.on(budget.workers // 2))
            has_ended = True
        finally:
            over.set()

    def search(budget: Budget) -> None:
        if not over.wait(min(component.strategy.search_delay, budget.seconds_left())):
            component.search.anneal(budget.on(budget.workers - budget.workers // 2).until(over))

    if budget.workers > 1:
        in_parallel([prove, search], budget)
    else:
        if component.is_large and component.bracket.value:
            with suppress(OutOfTime):
                component.search.anneal_briefly(budget.share(0.3))
        with suppress(OutOfTime):
            prove(budget.share(0.7))
    return has_ended


@contextmanager
def _unless_too_large(component: Component) -> Iterator[None]:
    try:
        yield
    except TooLarge:
        component.is_too_large = True
        if component.strategy.cuts and not component.strategy.short_cuts:
            raise InputError(
                f"the cuts model for a component of {component.instance.m:,} edges would not fit in memory: "
                "the methods auto and greedy give an answer and a bound"
            ) from None
