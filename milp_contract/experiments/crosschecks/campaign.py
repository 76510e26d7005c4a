"""Put cases to a judge until one fails or the budget is spent."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count, islice, zip_longest

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError
from milp_contract.experiments.crosschecks.coverage import FILES, GADGETS, TINY, Coverage
from milp_contract.experiments.crosschecks.exploring import Explorer
from milp_contract.experiments.crosschecks.families import SOURCE_SIZES, TINY_UNIT, Family
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.sampling import file_cases
from milp_contract.experiments.crosschecks.sizes import SMALL, Sizes
from milp_contract.experiments.harness.cases import Case, Given

TINY_SHARE = 1 / 6  # of the budget. The tiny cases that are left then take turns with the others
OTHERS_PER_TINY = 4
PROOF_SECONDS = 2  # the least for one optimum
SMALL_PROOF, LARGE_PROOF = 1 / 3, 1 / 15  # of the budget. A small case is slow only when it has to load an engine


@dataclass
class Campaign:
    judge: Judge
    family: Family
    files: list[Given]
    weak: bool | None  # None leaves it to each file
    sizes: Sizes
    most_cases: int | None
    seed: int
    progress: Callable[[str], object]
    start: float = field(default_factory=time.monotonic)
    coverage: Coverage = field(default_factory=Coverage)

    def seconds_left(self) -> float:
        return self.start + self.sizes.budget - time.monotonic()

    def first_fault(self) -> Finding | None:
        coverage = self.coverage
        for sort, finding in self._findings():
            if not self.files and self.sizes.explains(finding):
                coverage.too_large.append(finding)
            else:
                coverage.add(sort, finding)
                if finding.fault:
                    return finding
            largest = counted(coverage.largest, "edge")
            self.progress(f"{counted(coverage.cases, 'case')} passed; now {sort}, up to {largest}")
            # However small the budget, a pass has seen a case, and every file.
            if coverage.cases >= len(self.files) and (
                self.seconds_left() <= 0 or (self.most_cases and coverage.cases >= self.most_cases)
            ):
                break
        return None

    def _examine(self, case: Case) -> Finding:
        if self.files:
            seconds = self.seconds_left() / max(1, len(self.files) - self.coverage.cases)
        else:
            seconds = (SMALL_PROOF if len(case.graph.edges) <= SMALL else LARGE_PROOF) * self.sizes.budget
        return self.judge.finding(case, time_limit=max(PROOF_SECONDS, min(seconds, self.seconds_left())))

    def _findings(self) -> Iterator[tuple[str, Finding]]:
        draw, family = random.Random(self.seed), self.family
        if self.files:
            rounds = zip_longest(*(file_cases(family, file, self.weak, draw) for file in self.files))
            yield from self._listed(FILES, [case for cases in rounds for case in cases if case])
        elif family.shape == "gadget":
            yield from self._gadgets(draw)
        else:
            others = Explorer(family, self.sizes, draw, self._examine).findings()
            tiny = [case for case in family.tiny() if len(case.graph.edges) <= self.sizes.most]
            for tried in self._listed(TINY, tiny):
                yield tried
                if self.seconds_left() < (1 - TINY_SHARE) * self.sizes.budget:
                    yield from islice(others, OTHERS_PER_TINY)
            yield from others

    def _listed(self, sort: str, cases: list[Case]) -> Iterator[tuple[str, Finding]]:
        self.coverage.listed = len(cases)
        return ((sort, self._examine(case)) for case in cases)

    def _gadgets(self, draw: random.Random) -> Iterator[tuple[str, Finding]]:
        edges = TINY_UNIT
        for step in count(1):
            for case in self.family.gadget_cases(draw.choice(SOURCE_SIZES), draw.getrandbits(32)):
                if len(case.graph.edges) <= min(edges, self.sizes.most):
                    yield GADGETS, (finding := self._examine(case))
                    self.sizes.note(finding)
            if step % 2 == 0 and not self.sizes.has_slowed:
                edges += 1
            if self.seconds_left() <= 0 and edges > self.sizes.most and not self.coverage.cases:
                raise InputError(f"no gadget of this family has at most {counted(self.sizes.most, 'edge')}")
