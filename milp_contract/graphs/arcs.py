"""A graph's adjacency lists as arrays, for compiled code and scipy."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from combinatorial.problem.instance import Instance


class Arcs(NamedTuple):
    """The arcs that leave v are those from first[v] up to first[v + 1]."""

    first: np.ndarray
    head: np.ndarray
    edge: np.ndarray


def arcs_of(instance: Instance) -> Arcs:
    ends = np.array(instance.edges, dtype=np.int32).reshape(-1, 2)
    order = np.argsort(ends.ravel(), kind="stable")
    first = np.searchsorted(ends.ravel()[order], np.arange(instance.n + 1))
    return Arcs(first.astype(np.int32), ends[:, ::-1].ravel()[order], (order // 2).astype(np.int32))


def as_sparse(arcs: Arcs, lengths: np.ndarray) -> csr_array:
    """For scipy's searches. `lengths` has one for each edge."""
    return csr_array((lengths[arcs.edge].astype(float), arcs.head, arcs.first), shape=(len(arcs.first) - 1,) * 2)
