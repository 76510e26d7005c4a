"""The instance that a solve works on, as an instance file in the caller's terms."""

from collections.abc import Mapping
from typing import Any

import networkx as nx

from combinatorial.problem.labelled import Labelled
from combinatorial.problem.tolerance import Affine
from milp_contract.text.instance_text import instance_text


def labelled_text(labelled: Labelled, extra: Mapping[str, Any] | None = None) -> str:
    """Without attributes, and without a tolerance that is a function."""
    instance, graph = labelled.instance, nx.empty_graph(labelled.labels)
    for (u, v), length in zip(labelled.pairs(range(instance.m)), instance.lengths, strict=True):
        graph.add_edge(u, v, weight=labelled.length(length))
    alpha = beta = None
    if isinstance(tolerance := instance.problem.tolerance, Affine):
        alpha, beta = tolerance.alpha, labelled.length(tolerance.beta)
    return instance_text(
        graph, alpha=alpha, beta=beta, weak=instance.problem.weak, conditions=labelled.conditions(), extra=extra
    )
