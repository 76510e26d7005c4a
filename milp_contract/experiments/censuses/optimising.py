"""The optimum of each line of a stream, in order: by the compiled loops where they get there, and else by `solve`."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import networkx as nx
import numpy as np

from combinatorial.common.errors import InputError
from combinatorial.exact.tiny_graphs import MOST_VERTICES, UNSOLVED
from combinatorial.problem.definition import Problem
from milp_contract.experiments.censuses.compiled import KERNELS, Solved, TinySolver, packed
from milp_contract.experiments.censuses.graphs import Liberties, graph_of
from milp_contract.experiments.censuses.ordered import in_order
from milp_contract.experiments.censuses.streams import Block
from milp_contract.experiments.censuses.unpacking import declared_sizes

MOST_STEPS = 2**20  # of the search of one component: about a tenth of a second
INTERPRETED_STEPS = 2**12  # the same time, without machine code
BATCH = 4096  # graphs of up to 10 vertices that a thread takes at once. Two vertices more count double
INTERPRETED_BATCH = 32
INTERPRETED_UP_TO = 300  # graphs, counted likewise, which take as long as loading the machine code


class Run(NamedTuple):
    """Lines that follow each other, with what is known of each."""

    block: Block
    solved: Solved

    def part(self, start: int, end: int) -> Run:
        return Run(self.block.part(start, end), Solved(*(column[start:end] for column in self.solved)))


def runs_of(
    blocks: Iterable[Block], problem: Problem, liberties: Liberties, workers: int, stop: threading.Event
) -> Iterator[Run | None]:
    """None while the stream has nothing new. Once stopped, this ends; what it gave is a beginning of the stream."""
    solver = TinySolver(problem)

    def solve_batch(batch: Block) -> Solved:
        return solver.solve(batch.lines, MOST_STEPS if KERNELS.loaded else INTERPRETED_STEPS)

    pool = ThreadPoolExecutor(workers)
    try:
        for done in in_order(solve_batch, _batches(blocks), pool, ahead=4 * workers):
            if stop.is_set():
                return
            if done is None:
                yield None
                continue
            run, start = Run(*done), 0
            for hard in np.flatnonzero(run.solved.values == UNSOLVED).tolist():
                yield run.part(start, hard)
                alone = run.block.part(hard, hard + 1)
                if stop.is_set() or not (solved := _solved_alone(alone, problem, liberties, workers, stop)):
                    return
                yield Run(alone, solved)
                start = hard + 1
            yield run.part(start, len(run.block.lines))
    finally:
        pool.shutdown(cancel_futures=True)


def _batches(blocks: Iterable[Block]) -> Iterator[Block | None]:
    """Each takes a moment only. A long stream has the loops compiled, and goes on meanwhile."""
    seen = 0.0
    for block in blocks:
        if not block.lines:
            yield None
            continue
        sizes = declared_sizes(*packed(block.lines))
        sizes[sizes > MOST_VERTICES] = 0  # the loops pass over these
        efforts = np.cumsum(2 ** ((sizes.clip(10, 30) - 10) / 2))
        start, seen = 0, seen + efforts[-1]
        while start < len(efforts):
            size = BATCH if seen > INTERPRETED_UP_TO and KERNELS.ready() else INTERPRETED_BATCH
            end = int(np.searchsorted(efforts, efforts[start] + size))
            yield block.part(start, end)
            start = end


def _solved_alone(
    block: Block, problem: Problem, liberties: Liberties, workers: int, stop: threading.Event
) -> Solved | None:
    """None if it was stopped."""
    (line,), (number,), tolerance = *block, problem.affine
    graph = graph_of(line, number, liberties)
    from milp_contract.solver.solving import solve

    assert tolerance
    result = solve(
        graph,
        tolerance.alpha,
        tolerance.beta,
        weak=problem.weak,
        objective=problem.objective,
        workers=workers,
        stop=stop,
    )
    if result.status == "optimal":
        facts = len(graph), graph.number_of_edges(), result.value, nx.number_connected_components(graph)
        return Solved(*np.array(facts)[:, None])
    if stop.is_set():
        return None
    span = f"{result.value:,} to {result.bound:,}"
    raise InputError(f"line {number}: the graph is too large for a proof of its optimum, which is from {span}")
