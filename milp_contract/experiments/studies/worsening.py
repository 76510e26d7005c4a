"""Search for a worse instance: change the graph a little, and keep the change unless the ratio rises."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from fractions import Fraction

import networkx as nx

from combinatorial.rationals import Rational
from milp_contract.experiments.algorithms import Algorithm
from milp_contract.experiments.crosschecks.cases import Case
from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import check_bound
from milp_contract.experiments.studies.jobs import Bench, Job, Record
from milp_contract.experiments.studies.rows import share

DRAWS = 200  # for a change that stays in the family
GROWTH = 12  # edges that the graph may gain


@dataclass(frozen=True)
class Worsening(Job):
    algorithm: Algorithm
    method: str
    steps: int
    ratio: Fraction  # on the case that the search starts from

    def work(self, bench: Bench) -> Record:
        changes = _Changes(self.case, random.Random(bench.settings.seed))
        case, ratio, best, worst = self.case, self.ratio, 0, {"note": "nothing worse"}
        for _ in range(self.steps):
            if not ratio or (changed := changes.one(case)) is None:
                break
            attempt = bench.attempt(self.algorithm, changed)
            if attempt.outcome == "infeasible":
                return {"note": f"infeasible: {attempt.reason}", "instance": self._text(changed)}
            if attempt.value is None:  # it may be the algorithm's way to refuse the changed graph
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
            is_as_rich = optimum["value"] >= min(best, 3) and len(changed.graph) >= len(case.graph)
            if now < ratio or (now == ratio and (ratio < 1 or is_as_rich)):
                case, ratio, best = changed, now, optimum["value"]
        return worst

    def failed(self, reason: str) -> Record:
        return {"note": f"the search failed: {reason}"}

    def _text(self, case: Case) -> str:
        return case.text(f"a bad case for {self.algorithm.name}")


class _Changes:
    """Small random changes that keep what an algorithm may rely on in the first case."""

    def __init__(self, first: Case, draw: random.Random) -> None:
        self.family, self.draw = Family.around(first), draw
        self.most_edges = len(first.graph.edges) + GROWTH
        self.is_numbered = set(first.graph) == set(range(len(first.graph)))
        self.lengths = sorted({length for *_, length in first.graph.edges(data="weight") if length}) or [1]
        self.contractible = first.alpha * first.beta  # the longest edge that can be contracted alone

    def one(self, case: Case) -> Case | None:
        for _ in range(DRAWS if case.graph.edges else 0):
            graph = self._changed(case.graph.copy())
            if 0 < len(graph.edges) <= self.most_edges and self.family.holds(replace(case, graph=graph)):
                if self.is_numbered:
                    graph = nx.convert_node_labels_to_integers(graph, ordering="sorted")
                return replace(case, graph=graph)
        return None

    def _changed(self, graph: nx.Graph) -> nx.Graph:
        draw = self.draw
        u, v, length = draw.choice(list(graph.edges(data="weight")))
        a, b = draw.sample(list(graph), 2)
        move = draw.choice(["remove", "add", "move", "subdivide", "contract", *["length"] * 3 * (not self.family.unit)])
        if move == "length":
            graph[u][v]["weight"] = self._length(length)
        if move in ("remove", "move", "subdivide"):
            graph.remove_edge(u, v)
        if move in ("add", "move"):
            graph.add_edge(u if move == "move" and u != b else a, b, weight=length)
        if move == "subdivide":
            new = next(label for label in range(len(graph) + 1) if label not in graph)
            graph.add_nodes_from([(new, graph.nodes[u])])
            graph.add_weighted_edges_from([(u, new, length), (new, v, self._length(length))])
        if move == "contract":
            graph.add_edges_from([(u, w, data) for w, data in graph[v].items() if w != u and w not in graph[u]])
            graph.remove_node(v)
        return graph

    def _length(self, old: Rational) -> Rational:
        if self.family.unit:
            return 1
        step: Rational = 1 if all(length.denominator == 1 for length in self.lengths) else self.lengths[0]
        fresh = step * self.draw.randint(1, max(2, self.contractible // step + 1))
        return self.draw.choice([self.draw.choice(self.lengths), fresh, fresh, old + step, max(step, old - step)])
