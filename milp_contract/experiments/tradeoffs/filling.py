"""The order of a table's solves: greedy at every point, and then the chosen method, curve by curve."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise, product

from milp_contract.experiments.tradeoffs.sweep import Sweep

OVERRUN = "the time limit was too short for a greedy answer in every row, and those were finished all the same"
CUT_SHORT = "some rows had no greedy answer yet when the run was stopped, and may be below one"


def fill(sweeps: list[Sweep], values: list[Fraction]) -> list[str]:
    """Give every point an answer and a bound. The sweeps go from tight to loose. Returns notices."""
    first, method = sweeps[0], sweeps[0].options["method"]
    is_polynomial = method in ("auto", "combinatorial") and first.labelled.instance.is_forest()
    notices = [] if is_polynomial else _solve_greedily(sweeps, values)
    for place, sweep in enumerate(sweeps):
        _share(sweeps, values)
        if method != "greedy" or not sweep.answers:
            _settle(sweep, values, later_points=(len(sweeps) - place - 1) * len(values))
    if is_polynomial:  # which is as quick as greedy, but may have run out of time
        notices = _solve_greedily(sweeps, values)
    for sweep in sweeps:
        _share(sweeps, values)
        for at in reversed(values):
            sweep.refine(at)
    is_missing = (
        sweep.value(at) < sweep.bound(at) and at not in sweep.greedy_at for sweep, at in product(sweeps, values)
    )
    return [CUT_SHORT] if any(is_missing) else notices


def _solve_greedily(sweeps: list[Sweep], values: list[Fraction]) -> list[str]:
    before = sum(sweep.solves for sweep in sweeps)
    for sweep, at in product(sweeps, values):
        sweep.solve_greedily(at)
    return [OVERRUN] if sum(sweep.solves for sweep in sweeps) > before and sweeps[0].is_overdue() else []


def _settle(sweep: Sweep, values: list[Fraction], later_points: int) -> None:
    """From below, as small tolerances are the quick ones, and in growing strides while the optimum stays the same."""
    stride, waiting = 1, values
    while waiting := [at for at in waiting if sweep.value(at) < sweep.bound(at)]:
        if not sweep.seconds_left() and sweep.value(values[0]) >= 0:
            return
        at = waiting[min(stride, len(waiting)) - 1]
        before = sweep.value(waiting[0])
        sweep.solve(at, sweep.seconds_left() / (len(waiting) + later_points), lambda value, bound: value == bound)
        sweep.refine(at)
        stride = 2 * stride if sweep.bound(at) == before else 1
        waiting.remove(at)


def _share(sweeps: list[Sweep], values: list[Fraction]) -> None:
    """An answer holds on every looser curve, and a bound on every tighter one."""
    for (tight, loose), at in product(pairwise(sweeps), values):
        loose.verifying_seconds = max(loose.verifying_seconds, tight.verifying_seconds)
        if tight.value(at) > loose.value(at):
            loose.adopt(*tight.best(at))
    for (loose, tight), at in product(pairwise(reversed(sweeps)), values):
        if loose.bound(at) < tight.bound(at):
            tight.bounds.append((at, loose.bound(at)))
    for sweep in sweeps:
        sweep.check()
