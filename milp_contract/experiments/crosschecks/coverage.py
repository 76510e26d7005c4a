"""What a pass stands for: counts of the cases that were tried, and the same in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from combinatorial.common.counts import counted
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.crosschecks.exploring import CRITICAL, MUTATED, RANDOM, TIGHTENED
from milp_contract.experiments.crosschecks.families import TINY_UNIT, TINY_WEIGHTED, Family
from milp_contract.experiments.crosschecks.judging import Finding

TINY, GADGETS, FILES = "tiny graphs", "gadgets", "files"
BANDS = (10, 30, 100)  # edges


@dataclass
class Coverage:
    listed: int = 0  # the tiny cases, or those of the files, that there are to try
    sorts: Counter[str] = field(default_factory=Counter)
    sizes: Counter[int] = field(default_factory=Counter)
    methods: set[str] = field(default_factory=set)
    tolerances: set[tuple[Fraction, Fraction]] = field(default_factory=set)
    binding: int = 0  # cases on which something can be saved, but not everything
    unproved: int = 0
    too_large: list[Finding] = field(default_factory=list)  # timeouts that are not held against the algorithm

    @property
    def cases(self) -> int:
        return self.sorts.total()

    @property
    def largest(self) -> int:
        return max(self.sizes, default=0)

    def add(self, sort: str, finding: Finding) -> None:
        case, truth = finding.case, finding.truth
        everything = len(case.graph.edges) if case.objective == "edges" else len(case.graph) - 1
        if case.weak:  # an edge must be left
            everything -= 1
        self.sorts[sort] += 1
        self.sizes[len(case.graph.edges)] += 1
        self.methods.update(truth.method.split("+"))
        self.tolerances.add((case.alpha, case.beta))
        self.binding += 0 < truth.value < everything
        self.unproved += not finding.is_settled

    def lines(self, family: Family, files: int, ratio: Fraction, seed: int) -> Iterator[str]:
        source = counted(files, "file") if files else ""
        yield f"{family.text(source)}, up to {counted(self.largest, 'edge')}"
        if self.sorts[TINY]:
            yield from self._generated(family, seed)
        elif self.sorts[FILES] < self.listed:
            yield "the check ended before all tolerances were tried"
        above = {band: sum(cases for edges, cases in self.sizes.items() if edges > band) for band in BANDS}
        if any(above.values()):
            yield "sizes: " + ", ".join(f"{cases:,} above {band} edges" for band, cases in above.items() if cases)
        yield (
            f"{counted(len(self.tolerances), 'tolerance')}{family.fixed_text()}; "
            f"on {counted(self.binding, 'case')} the optimum is neither nothing nor everything"
        )
        for finding in self.too_large:
            yield f"NOT counted: it {finding.reason} on {len(finding.case.graph.edges):,} edges, after slowing down"
        yield self._promise(ratio)

    def _generated(self, family: Family, seed: int) -> Iterator[str]:
        sorts = self.sorts
        if sorts[TINY] < self.listed:
            yield f"{sorts[TINY]:,} tiny, of {self.listed:,}: the check ended before the rest"
        else:
            weighted = "" if family.unit else f", and with lengths 1 to 3 up to {TINY_WEIGHTED} edges"
            edges = counted(min(TINY_UNIT, self.largest), "edge")
            yield f"{sorts[TINY]:,} tiny: every graph with unit lengths up to {edges}{weighted}"
        if sorts[RANDOM]:
            mutations = counted(sorts[MUTATED], "mutation")
            yield f"{sorts[RANDOM]:,} random, from seed {seed}, and {mutations} of the closest"
        else:
            yield "the check ended before any random graph"
        if sorts[TIGHTENED]:
            yield f"{sorts[TIGHTENED]:,} of these again just below a tie, and {sorts[CRITICAL]:,} at a critical tie"

    def _promise(self, ratio: Fraction) -> str:
        if not ratio:
            return "every answer feasible"
        promise = "optimal" if ratio == 1 else f"at least {spelled(ratio)} of the optimum"
        text = f"every answer feasible, and {promise} by {' or '.join(sorted(self.methods))}"
        if self.unproved:
            text += (
                f", EXCEPT that on {counted(self.unproved, 'case')} the optimum was not proved in time, and the "
                "answer was only compared with the best one found"
            )
        return text
