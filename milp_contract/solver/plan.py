"""Which searcher and which prover runs on a component, for how long, and on which cores."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from combinatorial.common.errors import InputError
from milp_contract.models import window
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.errors import TooLarge
from milp_contract.runtime.scheduling import Work, in_parallel
from milp_contract.solver.component import Component

LAST_RESORT_SECONDS = 0.3


def answer(component: Component, budget: Budget) -> None:
    """The first stage, which every component gets before any goes further: a quick answer and a cheap bound."""
    strategy = component.strategy
    if not component.is_small or not strategy.presolve:
        component.bound_by_short_edges()
    if strategy.cuts and component.falls_apart:
        return  # subproblems will soon have a better one
    if strategy.presolve and not component.is_large:
        with _unless_too_large(component):
            component.whole(budget)
            return budget.verify_if_due()
    with suppress(OutOfTime):  # loading the machine code can take all of a short limit
        component.search.first_answer(budget)
    _last_resort(component, budget)


def try_briefly(component: Component, budget: Budget) -> None:
    """The second stage, which settles most small components, and the method greedy."""
    if not component.strategy.local_search:
        if component.is_large or component.is_too_large:
            return component.search.greedy(budget)
        with _unless_too_large(component):
            component.whole(budget).count_savings(budget)
    elif component.strategy.cuts and component.is_small:
        with _unless_too_large(component):
            component.whole(budget).try_briefly(budget.share(component.strategy.small_trial_share))


def finish(component: Component, budget: Budget, has_limit: bool) -> None:
    """The last stage. With no time limit the search does only modest work once the provers have ended."""
    strategy, bracket, search = component.strategy, component.bracket, component.search
    if strategy.cuts:
        are_bounds_done = component.is_small or _beside_search(component, partial(_bound_cheaply, component), budget)
        if not component.is_large or bracket.gap <= component.provable_gap:
            share = strategy.small_proving_share if component.is_small else strategy.proving_share
            with suppress(OutOfTime):
                _prove(component, budget.share(share), component.search.anneal_briefly)
            if has_limit and budget.workers > 1 and bracket.gap and not component.is_too_large:
                _beside_search(component, partial(_prove, component), budget)
        elif are_bounds_done:
            _beside_search(component, lambda turn: _prove(component, turn.share(strategy.hopeless_share)), budget)
        if has_limit and component.has_steps and bracket.gap > component.provable_gap:
            _beside_search(component, partial(_bound_by_steps, component), budget)
    _last_resort(component, budget)
    budget.tick()
    search.anneal(budget, math.inf if has_limit else search.modest_work)


def _last_resort(component: Component, budget: Budget) -> None:
    """Once time is up, a poor answer is better than none."""
    if not component.bracket.value and component.bracket.gap and not budget.seconds_left():
        component.search.construct(Budget().within(LAST_RESORT_SECONDS))


def _bound_cheaply(component: Component, budget: Budget) -> None:
    """Small subproblems. Then, unless the graph is large, the whole model for a moment. Then windows."""
    strategy, bracket = component.strategy, component.bracket
    small_gap = strategy.provable_gap // 4
    if component.falls_apart and (subproblems := component.subproblems(budget)):
        subproblems.run(bracket, budget.share(strategy.proving_share), strategy.largest_subproblem)
    if bracket.gap and not component.is_large:
        with _unless_too_large(component), suppress(OutOfTime):
            component.whole(budget).try_briefly(budget.share(strategy.trial_share))
    budget.tick()
    if not component.has_windows:
        return
    budget, (few_turns, many_turns) = budget.share(strategy.bounding_share), strategy.window_turns
    if not component.is_local and bracket.gap > strategy.provable_gap:
        while window.KERNELS.is_awaited():
            budget.tick()
        with suppress(OutOfTime):
            component.windows(budget).run(bracket, budget.share(strategy.additive_windows_share), min(1, few_turns))
        component.long_paths(budget).run(bracket, budget)
    elif component.is_large and bracket.gap > small_gap:
        while window.KERNELS.is_awaited():
            budget.tick()
        component.windows(budget).run(bracket, budget, few_turns, good_gap=small_gap)
        component.windows(budget).run(bracket, budget, many_turns, good_gap=component.provable_gap)


def _bound_by_steps(component: Component, budget: Budget) -> None:
    from milp_contract.certificates.proving import bound_by_steps

    bound_by_steps(component.instance, component.bracket, budget.share(component.strategy.proving_share))


def _prove(component: Component, budget: Budget, interlude: Work = lambda budget: None) -> None:
    """Subproblems of any size, until one holds half the graph; then the whole model."""
    if not component.bracket.gap or component.is_too_large:
        return
    with _unless_too_large(component):
        if (component.is_large or component.falls_apart) and (subproblems := component.subproblems(budget)):
            subproblems.run(component.bracket, budget)
        if component.bracket.gap:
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
                component.search.anneal_briefly(budget.share(component.strategy.lone_search_share))
        with suppress(OutOfTime):
            prove(budget.share(component.strategy.lone_prover_share))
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
