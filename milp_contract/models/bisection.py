"""A binary tree on the savings, in which those that need the same vertices lie close together.

It decides only how fast a proof is found: any tree gives a right one.
"""

from collections.abc import Sequence

import numpy as np

from milp_contract.engines.program import Nesting
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.threads import one_blas_thread

MAX_VERTICES, MAX_ENTRIES = 1500, 4_000_000  # and savings times vertices; the first split then takes under a second
SMALLER_SHARE = 0.35  # at least, in a split
REFINED_FROM = 24  # terms; a smaller doll is settled at once, whatever its seam
PATIENCE = 15  # moves that do not pay


def can_nest(savings: int, vertices: int) -> bool:
    return savings > 1 and vertices <= MAX_VERTICES and savings * vertices <= MAX_ENTRIES


def nested_savings(
    savings: Sequence[Sequence[tuple[int, ...]]],
    ends: np.ndarray,
    distances: np.ndarray,
    budget: Budget,
    hubs: bool = False,
) -> Nesting:
    """Each saving spreads a weight of 1 over the vertices of its supports. Short merges are likelier, and get more.
    A vertex that many savings need ties each two of them less, unless the dolls are to form around such `hubs`.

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
    needs /= needs.sum(axis=1, keepdims=True)
    if not hubs:
        needs /= np.sqrt(np.where(needs.any(axis=0), needs.sum(axis=0), 1))
    with one_blas_thread():
        return bisected(np.arange(len(needs)), needs, budget)


def bisected(terms: np.ndarray, needs: np.ndarray, budget: Budget) -> Nesting:
    """`needs` has a row for each term. Two terms are tied as strongly as the product of their rows."""
    if len(terms) <= 2:
        return int(terms[0]) if len(terms) == 1 else (int(terms[0]), int(terms[1]))
    budget.tick()
    needs = needs[:, needs.any(axis=0)]
    order = _spectral_order(needs)
    terms, needs = terms[order], needs[order]
    first = np.arange(len(terms)) < _weakest_seam(needs)
    while len(terms) >= REFINED_FROM and (better := _after_moves(needs, first, budget)) is not first:
        first = better
    return bisected(terms[first], needs[first], budget), bisected(terms[~first], needs[~first], budget)


def _spectral_order(needs: np.ndarray) -> np.ndarray:
    """By the second eigenvector of the normalised ties, found on the vertices, as they are usually fewer."""
    degrees = needs @ needs.sum(axis=0)
    centred = (needs - np.outer(degrees, needs.sum(axis=0)) / degrees.sum()) / np.sqrt(degrees)[:, None]
    direction = np.linalg.eigh(centred.T @ centred)[1][:, -1]  # asked for one alone, LAPACK may fail on a tie
    return np.argsort(centred @ direction / np.sqrt(degrees), kind="stable")


def _weakest_seam(needs: np.ndarray) -> int:
    """How many of the first terms have the weakest ties to the others, for each pair across."""
    count, fewest = len(needs), _fewest(len(needs))
    sizes, sums = np.arange(fewest, count - fewest + 1), np.cumsum(needs, axis=0)
    ties = (sums[sizes - 1] * (sums[-1] - sums[sizes - 1])).sum(axis=1)
    return int(sizes[np.argmin(ties / sizes / (count - sizes))])


def _after_moves(needs: np.ndarray, first: np.ndarray, budget: Budget) -> np.ndarray:
    """Move the term that leaves the weakest seam, each at most once, and return the best split on the way."""
    count, whole, own = len(needs), needs.sum(axis=0), (needs**2).sum(axis=1)
    side, sums, is_free = np.where(first, 1, -1), needs[first].sum(axis=0), np.ones(count, dtype=bool)
    best, weakest, misses = first, sums @ (whole - sums) / first.sum() / (~first).sum(), 0
    while misses < PATIENCE:
        budget.tick()
        sizes = (side > 0).sum() - side
        if not len(movable := np.flatnonzero(is_free & (np.minimum(sizes, count - sizes) >= _fewest(count)))):
            break
        ties = sums @ (whole - sums) + side * (needs @ (2 * sums - whole)) - own
        seams = (ties / (sizes * (count - sizes)))[movable]
        term, misses = movable[seams.argmin()], misses + 1
        sums, side[term], is_free[term] = sums - side[term] * needs[term], -side[term], False
        if seams.min() < weakest - 1e-12:  # less is rounding, and could go round for ever
            best, weakest, misses = side > 0, seams.min(), 0
    return best


def _fewest(count: int) -> int:
    return max(1, int(count * SMALLER_SHARE))
