"""How hot the local search runs, and for how long.

It anneals in cycles that grow, so that a good answer is there whenever it is stopped, and it stretches the last cycle
to the time limit. A longer cycle can afford to start hotter. Small graphs soon get cycles of full length, and then
gain more from many, at different temperatures.
"""

import math
from dataclasses import dataclass

FIRST_WORK, FULL_WORK = 500, 50_000  # for each edge, in a cycle
GROWTH, LATE_GROWTH = 4.0, 1.1
VARIED_UP_TO = 1000  # edges
VARIATIONS = 1.4, 3.5, 0.9  # of the starting temperature


@dataclass
class Cooling:
    edges: int  # that the search may contract
    planned: float  # the work of the next cycle
    cycles: int = 0
    temperature: float = 1.0
    length: int = 0  # the work of this cycle
    left: int = 0
    is_last: bool = False

    @property
    def cold(self) -> float:
        """On a small graph the best answer shows up while the value still wavers. A large one has to freeze."""
        return 0.07 + 0.11 * min(1.0, math.sqrt(200 / self.edges))

    def begin_cycle(self, reachable: float) -> None:
        """`reachable` is the work that the time left allows."""
        length = max(self.planned, FIRST_WORK * self.edges)
        self.planned = length * (GROWTH if length < FULL_WORK * self.edges else LATE_GROWTH)
        self.is_last = length + self.planned > reachable
        self.length = self.left = max(1, int(reachable if self.is_last else length))
        hot = min(0.45, 0.2 * (self.length / self.edges / 5000) ** 0.3)
        variation = VARIATIONS[self.cycles % len(VARIATIONS)] if self.edges <= VARIED_UP_TO else 1.0
        self.temperature, self.cycles = max(hot * variation, 1.5 * self.cold), self.cycles + 1

    def fit(self, reachable: float) -> None:
        if reachable < (math.inf if self.is_last else self.left):
            self.left = max(1, int(reachable))

    def spend(self, work: int) -> None:
        self.temperature *= (self.cold / self.temperature) ** min(1.0, work / self.left)
        self.left = max(0, self.left - work)
