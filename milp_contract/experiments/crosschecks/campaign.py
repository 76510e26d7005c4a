"""Put cases to a judge until one fails or the budget is spent, then shrink the one that failed."""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count, zip_longest

from combinatorial.rationals import spelled
from milp_contract.experiments.crosschecks.cases import Case, Given
from milp_contract.experiments.crosschecks.families import TINY_UNIT, TINY_WEIGHTED, Family
from milp_contract.experiments.crosschecks.judging import Finding, Judge
from milp_contract.experiments.crosschecks.shrinking import complexity, simpler
from milp_contract.experiments.crosschecks.verdicts import counted

LARGEST, LARGEST_GADGET = 30, 150  # edges
SOURCE_SIZES = range(2, 9)  # of the problem that a gadget encodes
SLOW = 1 / 100  # of the timeout. Cases stop growing here, so that an exponential algorithm is not taken to hang
SHRINKING_SECONDS = 10  # at least, even if the budget is spent


@dataclass
class Campaign:
    judge: Judge
    family: Family
    files: list[Given]
    weak: bool | None  # None leaves it to each file
    budget: float
    most_cases: int | None
    seed: int
    progress: Callable[[str], object]
    start: float = field(default_factory=time.monotonic)
    phases: Counter[str] = field(default_factory=Counter)
    tolerances: set[tuple[object, object]] = field(default_factory=set)
    methods: set[str] = field(default_factory=set)
    largest: int = 0
    unproved: int = 0
    slowest: float = 0.0
    is_complete: bool = False  # whether every case was tried; only files have an end
    is_shrinking_cut_short: bool = False

    def seconds_left(self) -> float:
        return self.start + self.budget - time.monotonic()

    def first_fault(self) -> Finding | None:
        for phase, case in self._cases():
            done = self.phases.total()
            # However small the budget, a pass has seen a case, and every file.
            if done >= max(1, len(self.files)) and (self.seconds_left() <= 0 or done >= (self.most_cases or done + 1)):
                return None
            self.progress(f"{counted(done, 'case')} passed; now {phase}")
            share = self.seconds_left() / (max(1, len(self.files) - done) if self.files else 5)
            finding = self.judge.finding(case, time_limit=max(2, share))
            self.phases[phase] += 1
            self.tolerances.add((case.alpha, case.beta))
            self.methods.update(finding.truth.method.split("+"))
            self.largest = max(self.largest, len(case.graph.edges))
            self.unproved += not finding.is_settled
            self.slowest = max(self.slowest, finding.attempt.seconds or 0) if done else 0  # the first may import
            if finding.fault:
                return finding
        self.is_complete = True
        return None

    def shrunk(self, found: Finding) -> Finding:
        deadline = time.monotonic() + max(self.seconds_left(), SHRINKING_SECONDS)
        family = self.family
        if self.files:
            family = replace(Family.around(found.case), alpha=family.alpha, beta=family.beta)
        seen: set[str] = set()
        while True:
            self.progress(f"shrinking a failure of {counted(len(found.case.graph.edges), 'edge')}")
            smaller = self._smaller_gadgets(found.case) if family.shape == "gadget" else simpler(found.case, family)
            for case in smaller:
                if (left := deadline - time.monotonic()) <= 0:
                    self.is_shrinking_cut_short = True
                    return found
                if (key := f"{case.graph.edges(data='weight')} {case.tolerance()}") not in seen:
                    seen.add(key)
                    if (finding := self.judge.finding(case, time_limit=max(1, left / 10))).is_like(found):
                        found = finding
                        break
            else:
                return found

    def tried(self) -> Iterator[str]:
        """What a pass stands for."""
        family, tiny, ratio = self.family, self.phases["tiny graphs"], self.judge.ratio
        lengths = "unit lengths" if family.unit else "any lengths"
        source = counted(len(self.files), "file") if self.files else f"family {family.shape}, {lengths}"
        yield f"{source}{', weak' * family.weak}, {family.objective} saved, up to {counted(self.largest, 'edge')}"
        if tiny and self.phases["random graphs"]:
            weighted = f", and with lengths 1 to 3 up to {TINY_WEIGHTED} edges" * (not family.unit)
            yield f"{tiny:,} tiny: every graph with unit lengths up to {TINY_UNIT} edges{weighted}"
            yield f"{self.phases['random graphs']:,} random, from seed {self.seed}"
        elif tiny:
            yield "the budget ended among the tiny graphs, before any random one"
        elif self.files and not self.is_complete:
            yield "the budget ended before all tolerances were tried"
        fixed = [(name, value) for name, value in (("alpha", family.alpha), ("beta", family.beta)) if value is not None]
        yield counted(len(self.tolerances), "tolerance") + "".join(f", {n} = {spelled(value)}" for n, value in fixed)
        if not ratio:
            yield "every answer feasible"
            return
        promise = "optimal" if ratio == 1 else f"at least {spelled(ratio)} of the optimum"
        yield f"every answer feasible, and {promise} by {' or '.join(sorted(self.methods))}" + (
            f", EXCEPT that on {counted(self.unproved, 'case')} the optimum was not proved in time, and the answer "
            "was only compared with the best one found"
        ) * bool(self.unproved)

    def _cases(self) -> Iterator[tuple[str, Case]]:
        draw, family = random.Random(self.seed), self.family
        if self.files:
            rounds = zip_longest(*(family.file_cases(file, self.weak, draw) for file in self.files))
            yield from (("files", case) for cases in rounds for case in cases if case)
        elif family.shape == "gadget":
            for m in self._growing(TINY_UNIT, LARGEST_GADGET, every=2):
                gadgets = family.gadget_cases(draw.choice(SOURCE_SIZES), draw.getrandbits(32))
                yield from (("gadgets", case) for case in gadgets if len(case.graph.edges) <= m)
        else:
            yield from (("tiny graphs", case) for case in family.tiny())
            for m in self._growing(TINY_UNIT, LARGEST, every=30):
                yield "random graphs", family.random_case(m, draw)

    def _growing(self, size: int, largest: int, *, every: int) -> Iterator[int]:
        for step in count(1):
            yield size
            if step % every == 0 and size < largest and self.slowest < SLOW * self.judge.runner.timeout:
                size += 1

    def _smaller_gadgets(self, case: Case) -> Iterable[Case]:
        """A part of a gadget is none, so only a smaller gadget can take its place."""
        gadgets = (
            gadget for size in SOURCE_SIZES for seed in range(5) for gadget in self.family.gadget_cases(size, seed)
        )
        return sorted((gadget for gadget in gadgets if complexity(gadget) < complexity(case)), key=complexity)
