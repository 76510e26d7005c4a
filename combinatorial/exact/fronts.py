"""The recurrence of Theorem 5, on fronts of the answers that no other beats in load and in edges kept at once."""

from bisect import bisect_right
from typing import Any

from combinatorial.exact.bottom_up import CONTRACTED, KEPT, best_edges
from combinatorial.exact.list_kernels import in_order, list_kernel
from combinatorial.exact.traces import EMPTY, Pairs

Front = list[tuple[int, int, int]]  # (load, edges kept, trace); loads rise, and the edges kept fall
Candidates = list[tuple[int, int, int, int]]  # the same, with the two halves of the trace


def best_contraction(
    edges: Any, lengths: Any, fates: Any, p: int, q: int, limit: int, room: int, signal: Any
) -> list[int]:
    return best_edges(_step, _best, [(0, 0, EMPTY)], edges, (lengths, fates, p, q, limit), room, signal)


@list_kernel
def _step(below: Front, e: int, beside: Front, is_first: bool, problem: Any, pairs: Pairs, signal: Any) -> Front:
    """The parent's front, from that of the child below the edge e and that of its earlier children."""
    lengths, fates, p, q, limit = problem
    front = _with_edge(below, e, fates[e], q * lengths[e], (p - q) * lengths[e], limit, pairs)
    return front if is_first else _joined(beside, front, limit, pairs)


@list_kernel
def _best(front: Front) -> int:
    return front[-1][2]


@list_kernel
def _with_edge(below: Front, e: int, fate: int, gain: int, loss: int, limit: int, pairs: Pairs) -> Front:
    """The front of a subtree together with the edge above it, which is kept or contracted."""
    front, size, fewest, fitting = below + below, 0, below[0][1] + 2, len(below)  # the front starts as mere room
    while fitting and (fate == KEPT or below[fitting - 1][0] + gain > limit):
        fitting -= 1
    # Each walks through the answers below, so that both yield rising loads.
    keeping, contracting = len(below) if fate == CONTRACTED else 0, 0
    while keeping + 1 < len(below) and below[keeping + 1][0] <= loss:
        keeping += 1
    while keeping < len(below) or contracting < fitting:
        contracts = contracting < fitting and _is_first(below, contracting, keeping, gain, loss)
        load, kept, trace = below[contracting if contracts else keeping]
        contracting, keeping, kept = contracting + contracts, keeping + (not contracts), kept + (not contracts)
        if kept < fewest:
            if contracts:
                pairs.append(trace)
                pairs.append(~e)
            front[size] = (load + gain, kept, len(pairs) - 2) if contracts else (max(0, load - loss), kept, trace)
            fewest, size = kept, size + 1
    del front[size:]
    return front


@list_kernel
def _is_first(below: Front, contracting: int, keeping: int, gain: int, loss: int) -> bool:
    """Whether the answer that contracts the edge has less load, or as much and keeps no more edges."""
    if keeping == len(below):
        return True
    lead = below[keeping][0] - loss - below[contracting][0] - gain
    return lead > 0 or (lead == 0 and below[contracting][1] <= below[keeping][1])


@list_kernel
def _joined(left: Front, right: Front, limit: int, pairs: Pairs) -> Front:
    """Each answer, taken as the one of greater load, is best joined to the last on the other side that fits."""
    candidates = []
    for heavy, light in ((left, right), (right, left)):
        loads = [answer[0] for answer in light]
        for load, kept, trace in heavy:
            fitting = bisect_right(loads, load if 2 * load <= limit else limit - load)
            if fitting:
                _, other_kept, other_trace = light[fitting - 1]
                candidates.append((load, kept + other_kept, trace, other_trace))
    return _undominated(candidates, pairs)


@list_kernel
def _undominated(candidates: Candidates, pairs: Pairs) -> Front:
    candidates = in_order(candidates)
    front, fewest = [], candidates[0][1] + 1
    for load, kept, trace, rest in candidates:
        if kept < fewest:
            fewest = kept
            if rest == EMPTY:
                front.append((load, kept, trace))
            else:
                front.append((load, kept, len(pairs)))
                pairs.append(trace)
                pairs.append(rest)
    return front
