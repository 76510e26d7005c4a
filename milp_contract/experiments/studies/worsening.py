"""Search for a worse instance: change the graph a little, and keep the change unless the ratio rises."""

from __future__ import annotations

import random
from dataclasses import dataclass
from fractions import Fraction

from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import check_bound, share
from milp_contract.experiments.crosschecks.mutating import mutated
from milp_contract.experiments.harness.algorithms import Algorithm
from milp_contract.experiments.harness.cases import Case
from milp_contract.experiments.studies.jobs import Bench, Job, Record

GROWTH = 12  # edges that the graph may gain
RICH = 3  # an optimum from which there is enough to get wrong


@dataclass(frozen=True)
class Worsening(Job):
    algorithm: Algorithm
    method: str
    steps: int
    ratio: Fraction  # on the case that the search starts from

    def work(self, bench: Bench) -> Record:
        family, draw = Family.around(self.case), random.Random(bench.settings.seed)
        most_edges = len(self.case.graph.edges) + GROWTH
        case, ratio, best, worst = self.case, self.ratio, 0, {"note": "nothing worse"}
        for _ in range(self.steps):
            if not ratio or (changed := mutated(case, family, most_edges, draw)) is None:
                break
            attempt = bench.attempt(self.algorithm, changed)
            if attempt.outcome == "infeasible":
                return {"note": f"infeasible: {attempt.reason}", "instance": self._text(changed)}
            if attempt.value is None or attempt.unfit:  # it may be the algorithm's way to refuse the changed graph
                continue
            optimum = bench.optimum(changed, self.method)
            check_bound(attempt.value, optimum["bound"], self.algorithm.name, changed)
            if optimum["value"] < optimum["bound"]:
                continue
            now = share(attempt.value, optimum["value"])
            if now < ratio:
                note = f"ratio {float(now):.3f} ({attempt.value} of {optimum['value']})"
                worst = {"note": note, "instance": self._text(changed)}
            # Left to itself, a walk among equal ratios drifts to graphs on which there is nothing to get wrong.
            is_as_rich = optimum["value"] >= min(best, RICH) and len(changed.graph) >= len(case.graph)
            if now < ratio or (now == ratio and (ratio < 1 or is_as_rich)):
                case, ratio, best = changed, now, optimum["value"]
        return worst

    def failed(self, reason: str) -> Record:
        return {"note": f"the search failed: {reason}"}

    def _text(self, case: Case) -> str:
        return case.text(f"a bad case for {self.algorithm.name}")
