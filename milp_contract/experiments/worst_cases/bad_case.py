"""A case on which an algorithm falls short."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import networkx as nx

from combinatorial.problem.labelled import Edge
from milp_contract.experiments.crosschecks.judging import Finding


@dataclass(frozen=True, kw_only=True)
class BadCase:
    """A case, with an algorithm's feasible answer and a proved optimum.

    Attributes
    ----------
    ratio : Fraction
        ``value`` over ``best``, which is positive.
    graph : networkx.Graph
        The case's graph, with exact lengths under ``weight``.
    alpha, beta : Fraction
        Its tolerance.
    weak : bool
        Whether the problem is the weak one.
    edges : list of tuple
        The algorithm's answer.
    value : int
        What it saves.
    best_edges : list of tuple
        An optimal answer.
    best : int
        The optimum.
    """

    ratio: Fraction
    graph: nx.Graph
    alpha: Fraction
    beta: Fraction
    weak: bool
    edges: list[Edge]
    value: int
    best_edges: list[Edge]
    best: int

    @classmethod
    def of(cls, finding: Finding) -> BadCase:
        case, attempt, truth = finding.case, finding.attempt, finding.truth
        assert finding.ratio is not None and attempt.edges is not None and attempt.value is not None
        return cls(
            ratio=finding.ratio,
            graph=case.graph,
            alpha=case.alpha,
            beta=case.beta,
            weak=case.weak,
            edges=attempt.edges,
            value=attempt.value,
            best_edges=truth.edges,
            best=truth.value,
        )
