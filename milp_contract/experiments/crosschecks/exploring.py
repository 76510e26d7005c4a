"""The endless part of a crosscheck: random cases, each tightened, and mutations of those that came closest."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding
from milp_contract.experiments.crosschecks.mutating import mutated
from milp_contract.experiments.crosschecks.sampling import random_case
from milp_contract.experiments.crosschecks.sizes import SMALL, Sizes
from milp_contract.experiments.crosschecks.tightening import at_tie, just_below
from milp_contract.experiments.harness.cases import Case

RANDOM, MUTATED, TIGHTENED, CRITICAL = "random graphs", "mutated graphs", "tightened tolerances", "critical ties"
MUTATING, MUTATING_WHEN_SHORT = 1 / 6, 1 / 2  # of the graphs; the latter once an answer was below the optimum
TIGHTENING_LARGE = 1 / 2  # of the large graphs; all small ones are tightened
MOST_STEPS = 4  # down from one tolerance
KEPT, MUTATIONS = 8, 6  # how many close cases there are at a time, and how often each is changed

Closeness = tuple[Fraction, int]  # the ratio, and minus the edges exchanged: the lower, the closer to a failure


@dataclass
class _Close:
    closeness: Closeness
    case: Case
    mutations_left: int = MUTATIONS


@dataclass
class Explorer:
    family: Family
    sizes: Sizes
    draw: random.Random
    examine: Callable[[Case], Finding]
    _closest: list[_Close] = field(default_factory=list)

    def findings(self) -> Iterator[tuple[str, Finding]]:
        """Each with the sort of its case."""
        while True:
            mutation = self._mutation()
            case = mutation or random_case(self.family, self.sizes.draw(self.draw), self.draw)
            yield MUTATED if mutation else RANDOM, (finding := self.examine(case))
            exchanged, is_quick = 0, not finding.fault and self.sizes.note(finding)
            if is_quick and (len(case.graph.edges) <= SMALL or self.draw.random() < TIGHTENING_LARGE):
                exchanged = yield from self._descent(finding)
            if finding.ratio is not None:
                self._closest.append(_Close((finding.ratio, -exchanged), case))
                self._closest = sorted(self._closest, key=lambda close: close.closeness)[:KEPT]

    def _mutation(self) -> Case | None:
        """None if it is a random graph's turn."""
        is_short = any(close.closeness[0] < 1 for close in self._closest)
        if not self._closest or self.draw.random() >= (MUTATING_WHEN_SHORT if is_short else MUTATING):
            return None
        close = self.draw.choice(self._closest)
        close.mutations_left -= 1
        self._closest = [each for each in self._closest if each.mutations_left]
        return mutated(close.case, self.family, self.sizes.reach, self.draw)

    def _descent(self, above: Finding) -> Generator[tuple[str, Finding], None, int]:
        """Go a hair below the best answer's tie until the optimum falls, and then try that tie itself.

        Returns the most edges that the algorithm exchanged in one step.
        """
        exchanged = 0
        for _ in range(MOST_STEPS):
            if not (tie := at_tie(above, self.family)) or not (lower := just_below(tie, self.family)):
                break
            yield TIGHTENED, (below := self.examine(lower))
            if below.fault or not self.sizes.note(below):
                break
            exchanged = max(exchanged, _exchanged(above, below))
            if below.truth.bound < above.truth.value:
                if tie != above.case:
                    yield CRITICAL, self.examine(tie)
                break
            above = below
        return exchanged


def _exchanged(above: Finding, below: Finding) -> int:
    """How many edges the algorithm had to take up anew as the tolerance fell by a hair. Equal lengths count alike."""
    lengths = above.case.graph.edges
    before, after = (Counter(lengths[edge]["weight"] for edge in f.attempt.edges or ()) for f in (above, below))
    return (after - before).total()
