"""Keep the worst case of each size, and change those cases. A change may move one to a neighbouring size.

This is MAP-Elites (Mouret and Clune, 2015) with the number of edges and the algorithm's value as its features.
"""

from __future__ import annotations

import random
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction

from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding
from milp_contract.experiments.crosschecks.mutating import mutated
from milp_contract.experiments.crosschecks.sampling import ALPHAS, random_case, with_random_tolerance
from milp_contract.experiments.crosschecks.sizes import Sizes
from milp_contract.experiments.crosschecks.tightening import at_tie, just_below
from milp_contract.experiments.harness.cases import Case

FRESH, RETUNING = 1 / 3, 1 / 6  # the shares of the cases that are random at first, and that change a tolerance
FIRST_EDGES = 9  # the limit on a changed case when the search begins
VALUES_APART = 3  # answers that save less have places of their own, as the worst cases tend to grow from them
BIAS = 3  # the power of a uniform draw that picks a case by its rank, so that the worst are changed most often


@dataclass
class Climber:
    family: Family
    sizes: Sizes
    draw: random.Random
    searched: Counter[int] = field(default_factory=Counter)  # the cases that had a ratio, by size
    _kept: dict[tuple[int, int], Finding] = field(default_factory=dict)  # by size and by the algorithm's value

    def worst(self) -> Finding | None:
        """Of those with the least ratio, the smallest."""
        return min(self._kept.values(), key=_rank, default=None)

    def by_size(self) -> dict[int, Finding]:
        """The least ratio for each number of edges, ascending."""
        worst_last = sorted(self._kept.values(), key=_rank, reverse=True)
        return dict(sorted({len(finding.case.graph.edges): finding for finding in worst_last}.items()))

    def offer(self, finding: Finding) -> None:
        """An equal ratio takes the place too, so that the search drifts where it cannot descend."""
        if finding.ratio is not None and finding.truth.value:  # an optimum of 0 says nothing of the algorithm
            self.searched[len(finding.case.graph.edges)] += 1
            place = len(finding.case.graph.edges), min(finding.attempt.value or 0, VALUES_APART)
            if _rank(finding) <= _rank(self._kept.setdefault(place, finding)):
                self._kept[place] = finding

    def next_case(self, spent: float) -> Case:
        """A pattern is found most cheaply on small cases, so sizes are let out as the effort, from 0 to 1, is spent."""
        draw = self.draw
        bad = sorted((finding for finding in self._kept.values() if finding.ratio != 1), key=_rank)
        if not bad:
            return random_case(self.family, self.sizes.draw(draw), draw)
        limit = min(self.sizes.reach, round(FIRST_EDGES + self.sizes.most * spent**2))
        if draw.random() >= FRESH * (1 - spent):
            parent = bad[int(len(bad) * draw.random() ** BIAS)]
            most_edges = max(limit, len(parent.case.graph.edges))
            is_retuned = draw.random() < RETUNING
            if case := self._retuned(parent) if is_retuned else mutated(parent.case, self.family, most_edges, draw):
                return case
        return random_case(self.family, draw.randint(3, limit), draw)

    def _retuned(self, parent: Finding) -> Case | None:
        family, case, draw = self.family, parent.case, self.draw
        tie = at_tie(parent, family)
        match draw.choice(["tie", "below", "alpha", "any"]):
            case "tie" if tie != case:
                return tie
            case "below" if tie and (lower := just_below(tie, family, most_places=2)):
                return lower
            case "alpha" if family.alpha is None and family.beta is None:
                alpha = draw.choice(ALPHAS)  # the same edges can still be contracted alone
                return replace(case, alpha=alpha, beta=case.alpha * case.beta / alpha)
        return with_random_tolerance(family, case.graph, draw, is_local=True) if tie else None


def _rank(finding: Finding) -> tuple[Fraction, int]:
    assert finding.ratio is not None
    return finding.ratio, len(finding.case.graph.edges)
