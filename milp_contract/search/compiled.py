"""The search's entry points into machine code."""

from collections.abc import Generator

import numpy as np

from combinatorial.common.compiling import Kernels
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine
from milp_contract.graphs import arcs, heap
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import STEP, outcome_of
from milp_contract.search import cut_pool, forest, moves, oracle, rounding, violations

HUBS_SLICE = 200_000  # vertices searched between looks at the clock


def measured_trees(graph: rounding.RoundedGraph, seed: int, budget: Budget) -> oracle.Trees:
    KERNELS(oracle.measure_subtrees)(trees := oracle.sampled_trees(graph, seed, budget))
    return trees


def hub_labels(
    graph: rounding.RoundedGraph, trees: oracle.Trees, radius: float, budget: Budget
) -> Generator[float, None, oracle.Oracle]:
    """A good hub lies on many shortest paths: in the sampled trees, much hangs below it besides its largest branch."""
    n, importance = len(graph.arcs.first) - 1, np.sqrt(trees.sizes - trees.branches).sum(axis=0)
    labels, order, rank = oracle.blank_labels(n), np.argsort(-importance, kind="stable"), 0
    tables, queue = np.full((3, n), oracle.FAR), heap.empty_heap(len(graph.arcs.head), float)
    while rank < n:
        budget.tick()
        rank = KERNELS(oracle.add_hubs)(graph, labels, order, rank, tables, queue, radius, HUBS_SLICE)
        yield STEP
    return labels


def _warm_up() -> None:
    graph, edges = rounding.rounded(Instance(2, [(0, 1)], [1], Problem(Affine(1, 1)))), np.zeros(1, np.int64)
    labels = outcome_of(hub_labels(graph, measured_trees(graph, 0, Budget()), oracle.FAR, Budget()))
    walk = moves.new_walk(graph, labels, edges, graph.before, 0)
    KERNELS(moves.sweep)(walk, edges, 0, 1)
    KERNELS(moves.restore)(walk, edges)
    KERNELS(forest.plant)(graph, walk.forest, edges)
    KERNELS(moves.anneal)(walk, edges, moves.Schedule(0, 1, 1.0, 1.0, 0.0, 0.0), 1)


KERNELS = Kernels(
    _warm_up, [module.__name__ for module in (arcs, heap, forest, moves, oracle, cut_pool, rounding, violations)]
)
