"""The three hot loops of a census, in a row: unpack the lines, find each optimum, and verify it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from combinatorial.common.compiling import Kernels
from combinatorial.exact.tiny_graphs import (
    MOST_VERTICES,
    UNSOLVED,
    contract_each,
    new_search,
    reach_of,
    register_with_numba,
)
from combinatorial.problem.definition import Problem
from combinatorial.problem.tolerance import Affine
from combinatorial.verifier.tiny_graphs import INFEASIBLE, least_distances, new_matrices, verify_each
from milp_contract.experiments.censuses.unpacking import UNREAD, declared_sizes, unpack_each
from milp_contract.runtime.errors import SolverError


class Solved(NamedTuple):
    """Of some graphs. Where a value is UNSOLVED, the other entries mean nothing."""

    vertices: np.ndarray
    edges: np.ndarray
    values: np.ndarray
    components: np.ndarray


class TinySolver:
    """Any number of threads may share one."""

    def __init__(self, problem: Problem) -> None:
        assert problem.affine
        self._reach, self._least = reach_of(problem.affine), least_distances(problem.affine, MOST_VERTICES)
        self._flags = problem.weak, problem.objective == "edges"

    def solve(self, lines: Sequence[str], most_steps: int) -> Solved:
        text, starts = packed(lines)
        count, width = len(lines), int(declared_sizes(text, starts).max())
        graphs, clusters = np.zeros((2, count, width), np.int64)
        sizes, edges, values, components, verified = np.zeros((5, count), np.int64)
        KERNELS(unpack_each)(text, starts, sizes, edges, graphs)
        KERNELS(contract_each)(
            sizes, graphs, self._reach, *self._flags, most_steps, new_search(width), values, clusters, components
        )
        sizes[values == UNSOLVED] = UNREAD
        KERNELS(verify_each)(sizes, graphs, clusters, self._least, *self._flags, new_matrices(width), verified)
        for g in np.flatnonzero((values != UNSOLVED) & (values != verified)).tolist():
            fault = "is infeasible" if verified[g] == INFEASIBLE else f"saves {verified[g]}, not {values[g]}"
            raise SolverError(f"the answer for the graph {lines[g]} {fault}. That is a fault of milp-contract")
        return Solved(sizes, edges, values, components)


def packed(lines: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The lines' bytes, and where each starts, and the last one ends."""
    text = np.frombuffer("\n".join(["", *lines, ""]).encode(errors="surrogatepass"), np.uint8)
    return text, np.flatnonzero(text == ord("\n")) + 1


def _warm_up() -> None:
    register_with_numba()
    TinySolver(Problem(Affine())).solve(["A_"], 1)


KERNELS = Kernels(_warm_up, [entry.__module__ for entry in (unpack_each, contract_each, verify_each)])
