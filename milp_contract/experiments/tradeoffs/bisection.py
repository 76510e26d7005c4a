"""Which values to solve at, to find the least that saves a wanted amount."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from milp_contract.experiments.tradeoffs.sweep import Sweep
from milp_contract.runtime.strategy import Strategy

SHARE = 1 / 4  # of the time that is left, for one solve of the plain bisection
TURN_SHARE, TURN_SECONDS = 1 / 16, 2.0  # a first turn of the search or of a proof gets the less of these
LOOSENESS = 3  # times the value that admits enough edges one by one. Road networks need 2 to 3 times
QUICK_SHARE = 1 / 4  # of the time limit, after which quick answers are narrowed down no further
GREEDY_SHARE = 3 / 4  # of the time that is left, for one greedy answer
FIRST_TURNS = 4  # for a search while no value is known to be enough, as the first must load its code too
QUICK_PRECISION, PRECISION = Fraction(1, 8), Fraction(1, 64)  # as shares of the value


@dataclass(frozen=True)
class Bisection:
    sweep: Sweep
    wanted: int  # how much must be saved

    def least(self) -> Fraction | None:
        return min((needs for needs, result in self.sweep.answers if result.value >= self.wanted), default=None)

    def too_small(self) -> Fraction | None:
        return max((at for at, bound in self.sweep.bounds if bound < self.wanted), default=None)

    def is_proved(self) -> bool:
        least, too_small, scale = self.least(), self.too_small(), self.sweep.scale
        if least is None or too_small is None:
            return least == scale.start
        return too_small >= scale.below(least)

    def run(self) -> None:
        sweep, method = self.sweep, self.sweep.options["method"]
        is_racing = sweep.deadline < math.inf and method in ("auto", "search")
        # With no limit there is time for proofs, and on a forest they cost less than a search.
        if not is_racing or not self.wanted or sweep.labelled.instance.is_forest():
            return self._bisect()
        turn, floor = min(TURN_SECONDS, TURN_SHARE * sweep.seconds_left()), self._floor()
        sweep.refining_from = self.wanted
        self._reach_quickly(floor, turn)
        if self.least() is not None:
            self._take_turns(floor, turn, is_proving=method == "auto")
        elif sweep.seconds_left():  # a weak problem can have a size that only an exact method reaches
            self._bisect()

    def _bisect(self) -> None:
        sweep, scale = self.sweep, self.sweep.scale
        self._ask(scale.start, sweep.seconds_left() * SHARE)  # from below, as small tolerances are the quick ones
        self._double(scale.step, lambda at: self._ask(at, sweep.seconds_left() * SHARE))
        while (least := self._open_least()) is not None:
            below = scale.below(least)
            tried = max(at for at, _ in sweep.bounds if at < least)
            if tried >= below:  # and was not settled, so only more time can help
                if sweep.deadline == math.inf:
                    return
                self._ask(below, sweep.seconds_left())
                if self.least() == least:
                    return
            else:
                self._ask(self._next(tried, least), sweep.seconds_left() * SHARE)

    def _double(self, stride: Fraction, ask: Callable[[Fraction], object]) -> None:
        scale = self.sweep.scale
        at = scale.start
        while self.least() is None and at < scale.end and self.sweep.seconds_left():
            at, stride = min(scale.start + stride, scale.end), 2 * stride
            ask(at)

    def _reach_quickly(self, floor: Fraction, turn: float) -> None:
        """An answer comes first, however loose its tolerance."""
        sweep, scale = self.sweep, self.sweep.scale
        enough_left = (1 - QUICK_SHARE) * sweep.seconds_left()

        def ask(at: Fraction) -> None:
            # Between these sizes the method greedy builds matrices, which takes longer than a turn of the search.
            if Strategy.divide_from <= sweep.labelled.instance.n < Strategy.large_from:
                self._ask(at, turn if self.least() else FIRST_TURNS * turn, "search")
            else:
                self._ask(at, sweep.seconds_left() * GREEDY_SHARE, "greedy")

        stride = max(scale.step, LOOSENESS * (floor - scale.start))
        self._double(_between(stride, stride * 9 / 8), ask)
        while (least := self._open_least()) is not None and sweep.seconds_left() > enough_left:
            tried = max([floor, *(at for at, _ in sweep.bounds if at < least)])
            if least - tried <= QUICK_PRECISION * least or tried >= scale.below(least):
                return
            ask(self._middle(tried, least))

    def _take_turns(self, floor: Fraction, turn: float, *, is_proving: bool) -> None:
        """The search lowers the value that is reached, and proofs raise the one that is too small.

        Each halves its own interval, up to where it last failed. Once that is narrow, it starts again with more time.
        """
        scale, proof_turn, search_turn = self.sweep.scale, turn, turn
        if self._open_least() is not None:
            near_floor = max(scale.start, (1 - PRECISION) * floor)  # below the floor, a proof usually costs nothing
            self._ask(self._middle(near_floor, floor) if near_floor < floor else floor, turn)
        unproved, unreached = None, floor  # where a proof, and where the search, last ran out of time
        while (least := self._open_least()) is not None:
            low = self.too_small() or scale.start
            if is_proving:
                if unproved is not None and unproved - low <= PRECISION * unproved:
                    unproved, proof_turn = None, 2 * proof_turn
                if unproved is not None and unproved < least:
                    at = _between(low, unproved)
                else:
                    at = self._next(low, least) if least - low <= QUICK_PRECISION * least else self._middle(low, least)
                if self._ask(at, proof_turn):
                    continue  # while the proofs come, they alone are needed
                unproved = at
            if unreached >= (1 - PRECISION) * least:
                unreached, search_turn = (1 - 4 * PRECISION) * least, 2 * search_turn
            at = self._middle(max(low, unreached), least)
            if self.sweep.seconds_left() and not self._ask(at, search_turn, "search"):
                unreached = at

    def _open_least(self) -> Fraction | None:
        """The least value so far, if there is one, and if there is still reason and time to improve on it."""
        return self.least() if not self.is_proved() and self.sweep.seconds_left() else None

    def _next(self, low: Fraction, least: Fraction) -> Fraction:
        """Halving bounds the number of solves. Every third asks just below the best answer, which may end them."""
        return self._middle(low, least) if len(self.sweep.bounds) % 3 else self.sweep.scale.below(least)

    def _middle(self, low: Fraction, least: Fraction) -> Fraction:
        return min(_between(low, least), self.sweep.scale.below(least))

    def _ask(self, at: Fraction, seconds: float, method: str | None = None) -> bool:
        """Whether it is now known if this value is enough."""

        def is_settled(value: int, bound: int) -> bool:
            return not value < self.wanted <= bound

        self.sweep.solve(at, seconds, is_settled, method)
        return is_settled(self.sweep.value(at), self.sweep.bound(at))

    def _floor(self) -> Fraction:
        """The least value at which the edges that can be contracted alone would save enough, if they all could be."""
        labelled = self.sweep.labelled
        instance, lengths = labelled.instance, sorted(set(labelled.instance.lengths))

        def saved(longest: int) -> int:
            return instance.value(e for e, length in enumerate(instance.lengths) if length <= longest)

        return self.sweep.scale.allowing(lengths[bisect_left(lengths, self.wanted, key=saved)] * labelled.unit)


def _between(low: Fraction, high: Fraction) -> Fraction:
    """A number near the middle, with few digits so that the models' coefficients stay small."""
    middle, denominator = (low + high) / 2, 1
    while abs(middle.limit_denominator(denominator) - middle) > (high - low) / 8:
        denominator *= 2
    return middle.limit_denominator(denominator)
