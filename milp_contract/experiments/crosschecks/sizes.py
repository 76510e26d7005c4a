"""How large random cases may be: they grow for as long as the algorithm and the ground truth are quick on them."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

from milp_contract.experiments.crosschecks.judging import Finding

FIRST, SMALL = 8, 24  # edges
GROWTH, RETREAT = 1.1, 0.8
SMALL_COST = 3  # of an edge in a small case, since every call has a fixed cost too
OWED_AFTER_SLOW_PROOF = 500  # about a dozen small cases, as such a proof can take seconds
SLOW_CALL = 1 / 100  # of the timeout, so that an exponential algorithm is not taken to hang
SLOW_PROOF = 1 / 200  # of the budget


@dataclass
class Sizes:
    most: int  # edges
    budget: float
    timeout: float
    has_slowed: bool = False  # whether a call of the algorithm has been slow
    _reach: float = FIRST
    _quickest: float = math.inf  # what a call costs on any case, such as the start of a program
    _owed: int = 0  # edges that small cases get before the next large one

    @property
    def reach(self) -> int:
        return min(self.most, int(self._reach))

    def draw(self, draw: random.Random) -> int:
        """Small cases get about as much work as large ones."""
        if self._owed > 0:
            edges = draw.randint(3, min(SMALL, self.reach))
            self._owed -= SMALL_COST * edges
        else:
            edges = self._owed = max(3, min(self.reach, draw.randint(self.reach // 2, 3 * self.reach // 2)))
        return edges

    def note(self, finding: Finding) -> bool:
        """Learn from a case, and say whether it was quick."""
        edges, seconds = len(finding.case.graph.edges), finding.attempt.seconds or 0
        self._quickest = min(self._quickest, seconds)
        is_slow_call = seconds - self._quickest > SLOW_CALL * self.timeout
        is_slow_proof = finding.truth.seconds > SLOW_PROOF * self.budget
        if not is_slow_call and not is_slow_proof:
            self._reach = max(self._reach, GROWTH * edges + 1)
            return True
        if 2 * edges > self.reach:  # a delay on a small case says more about the machine
            self._owed += OWED_AFTER_SLOW_PROOF if is_slow_proof else 0
            self.has_slowed |= is_slow_call
            self._reach = max(FIRST, RETREAT * min(self.reach, edges))
        return False

    def explains(self, finding: Finding) -> bool:
        """Whether this is a timeout on a large case, after calls that were already slow. Growth then ends."""
        edges = len(finding.case.graph.edges)
        if finding.fault != "timeout" or not self.has_slowed or edges <= max(FIRST, self.reach // 2):
            return False
        self.most = max(FIRST, int(RETREAT * edges))
        return True
