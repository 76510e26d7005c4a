"""A binary tree on the savings, in which those that need the same vertices lie close together.

It decides only how fast a proof is found: any tree gives a right one.
"""

import threading
from collections.abc import Sequence
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from milp_contract.engines.program import Nesting
from milp_contract.runtime.budget import Budget

MAX_VERTICES, MAX_ENTRIES = 1500, 4_000_000  # and savings times vertices; the first split then takes under a second
SMALLER_SHARE = 0.35  # at least, in a split

_thread_pools = cache(ThreadpoolController)
_limiting = threading.Lock()  # the limit holds for the whole process


def can_nest(savings: int, vertices: int) -> bool:
    return savings > 1 and vertices <= MAX_VERTICES and savings * vertices <= MAX_ENTRIES


def nested_savings(
    savings: Sequence[Sequence[tuple[int, ...]]], ends: np.ndarray, distances: np.ndarray, budget: Budget
) -> Nesting:
    """Each saving spreads a weight of 1 over the vertices of its supports. Short merges are likelier, and get more.

    A support lists merges, and `ends` has each merge's two vertices.
    """
    pairs, lengths = ends.tolist(), distances[ends[:, 0], ends[:, 1]].tolist()
    short = max(1, sorted(lengths[supports[0][0]] for supports in savings)[len(savings) // 2])
    spans = [min(length, 1000 * short) / short for length in lengths]
    needs = np.zeros((len(savings), ends.max() + 1))
    for saving, supports in enumerate(savings):
        budget.tick()
        for support in supports:
            likelihood = (1 + sum(spans[y] for y in support)) ** -2
            for v in (v for y in support for v in pairs[y]):
                needs[saving, v] += likelihood
    # LAPACK's threads wait for each other by spinning, which is many times slower while the cores are in use.
    with _limiting, _thread_pools().limit(limits=1, user_api="blas"):
        return bisected(np.arange(len(needs)), needs / needs.sum(axis=1, keepdims=True), budget)


def bisected(terms: np.ndarray, needs: np.ndarray, budget: Budget) -> Nesting:
    """`needs` has a row for each term. Two terms are tied as strongly as the product of their rows."""
    if len(terms) <= 2:
        return int(terms[0]) if len(terms) == 1 else (int(terms[0]), int(terms[1]))
    budget.tick()
    needs = needs[:, needs.any(axis=0)]
    order = _spectral_order(needs)
    terms, needs = terms[order], needs[order]
    split = _weakest_seam(needs)
    return bisected(terms[:split], needs[:split], budget), bisected(terms[split:], needs[split:], budget)


def _spectral_order(needs: np.ndarray) -> np.ndarray:
    """By the second eigenvector of the normalised ties, found on the vertices, as they are usually fewer."""
    degrees = needs @ needs.sum(axis=0)
    centred = (needs - np.outer(degrees, needs.sum(axis=0)) / degrees.sum()) / np.sqrt(degrees)[:, None]
    direction = np.linalg.eigh(centred.T @ centred)[1][:, -1]  # asked for one alone, LAPACK may fail on a tie
    return np.argsort(centred @ direction / np.sqrt(degrees), kind="stable")


def _weakest_seam(needs: np.ndarray) -> int:
    """How many of the first terms have the weakest ties to the others, for each pair across."""
    count, fewest = len(needs), max(1, int(len(needs) * SMALLER_SHARE))
    sizes, sums = np.arange(fewest, count - fewest + 1), np.cumsum(needs, axis=0)
    ties = (sums[sizes - 1] * (sums[-1] - sums[sizes - 1])).sum(axis=1)
    return int(sizes[np.argmin(ties / sizes / (count - sizes))])
