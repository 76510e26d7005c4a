"""The recurrence of Theorem 6, on fronts of the answers that no other beats in weak load, load and edges kept.

The weak load looks only at vertices that are not merged with the subtree's root. A subtree that is contracted whole
has none, and counts as having one far below all others. That answer comes first in its front, and displaces no other,
as the root may not use it.

Fronts are in order of weak load. So a sweep has only load and edges kept left to compare, and the best of what it
has passed form a staircase: loads rise, and the edges kept fall.
"""

from bisect import bisect_right
from typing import Any

from combinatorial.exact.bottom_up import CONTRACTED, KEPT, best_edges
from combinatorial.exact.list_kernels import in_order, is_stopped, list_kernel
from combinatorial.exact.traces import EMPTY, Pairs

# (weak load, load, edges kept, rival's load, trace). The rival is the lightest earlier answer that keeps no more edges.
Front = list[tuple[int, int, int, int, int]]
Candidates = list[tuple[int, int, int, int, int]]  # (weak load, load, edges kept, the two halves of the trace)
Steps = list[tuple[int, int]]  # (edges kept, trace) for each load of a staircase

MORE_THAN_ANY = 2**62  # number of edges
TICK_EVERY = 2**12


def best_weak_contraction(
    edges: Any, lengths: Any, fates: Any, p: int, q: int, limit: int, room: int, signal: Any
) -> list[int]:
    beyond = p * sum(lengths) + 1  # no load or weak load is so far from 0
    leaf = [(-2 * beyond, 0, 0, beyond, EMPTY)]
    return best_edges(_step, _best, leaf, edges, (lengths, fates, p, q, limit, beyond), room, signal)


@list_kernel
def _step(below: Front, e: int, beside: Front, is_first: bool, problem: Any, pairs: Pairs, signal: Any) -> Front:
    """The parent's front, from that of the child below the edge e and that of its earlier children."""
    lengths, fates, p, q, limit, beyond = problem
    candidates = _with_edge(below, e, fates[e], q * lengths[e], (p - q) * lengths[e], limit)
    front = _undominated(candidates, beyond, pairs, signal)
    if is_first:
        return front
    candidates = _led_by(front, beside, limit, beyond, signal) + _led_by(beside, front, limit, beyond, signal)
    return _undominated(candidates, beyond, pairs, signal)


@list_kernel
def _best(front: Front) -> int:
    return min([(kept, trace) for _, _, kept, _, trace in front if kept])[1]


@list_kernel
def _with_edge(below: Front, e: int, fate: int, gain: int, loss: int, limit: int) -> Candidates:
    """The answers for a subtree together with the edge above it, which is contracted or kept."""
    candidates = []
    for weak, load, kept, _, trace in below:
        if weak + gain <= limit and fate != KEPT:
            candidates.append((weak + gain, load + gain, kept, trace, ~e))
        if load - loss <= limit and fate != CONTRACTED:
            candidates.append((load - loss, load - loss if load > loss else 0, kept + 1, trace, EMPTY))
    return candidates


@list_kernel
def _led_by(leaders: Front, partners: Front, limit: int, beyond: int, signal: Any) -> Candidates:
    """The joined answers that take their weak load from a leader.

    Two answers fit together if each one's load, added to the other's weak load, is within the limit. A leader is
    served when the staircase holds just the partners whose weak load suits it. Of those that are no heavier than
    itself it needs only the best. It needs a heavier one only below its rival's load: from there on the rival fits
    that partner too, and does as well with it.
    """
    turns = []
    for weak, load, kept, rival_load, trace in leaders:
        turns.append((weak if weak + load <= limit else limit - load, weak, load, kept, rival_load, trace))
    loads, steps = [-1, beyond], [(MORE_THAN_ANY, EMPTY), (-1, EMPTY)]
    candidates, passed = [], 0
    for turn, (most_weak, weak, load, kept, rival_load, trace) in enumerate(in_order(turns), 1):
        if not turn % TICK_EVERY and is_stopped(signal):
            break
        while passed < len(partners) and partners[passed][0] <= most_weak:
            _, other_load, other_kept, _, other_trace = partners[passed]
            _add_step(loads, steps, other_load, other_kept, other_trace)
            passed += 1
            if not passed % TICK_EVERY and is_stopped(signal):
                break
        most_load = limit - weak
        at = bisect_right(loads, load if load < most_load else most_load)
        if at > 1:
            candidates.append((weak, load, kept + steps[at - 1][0], trace, steps[at - 1][1]))
        while loads[at] <= most_load and loads[at] < rival_load:
            candidates.append((weak, loads[at], kept + steps[at][0], trace, steps[at][1]))
            at += 1
    return candidates


@list_kernel
def _undominated(candidates: Candidates, beyond: int, pairs: Pairs, signal: Any) -> Front:
    loads, steps = [-1, beyond], [(MORE_THAN_ANY, EMPTY), (-1, EMPTY)]
    front: Front = []
    last_load, last_kept = beyond, MORE_THAN_ANY  # the latest step beats many candidates, and spares them the search
    for seen, (weak, load, kept, trace, rest) in enumerate(in_order(candidates), 1):
        if not seen % TICK_EVERY and is_stopped(signal):
            break
        if load >= last_load and kept >= last_kept:
            continue
        rival_load = _add_step(loads, steps, load, kept, EMPTY) if kept else beyond
        if rival_load > load and (kept or not front):  # a join may offer the whole subtree twice
            if kept:
                last_load, last_kept = load, kept
            if rest == EMPTY:
                front.append((weak, load, kept, rival_load, trace))
            else:
                front.append((weak, load, kept, rival_load, len(pairs)))
                pairs.append(trace)
                pairs.append(rest)
    return front


@list_kernel
def _add_step(loads: list[int], steps: Steps, load: int, kept: int, trace: int) -> int:
    """Put an answer on a staircase, unless it is beaten. Returns the load from which the staircase was as good."""
    start = end = bisect_right(loads, load)
    if steps[start - 1][0] <= kept:
        return load
    if loads[start - 1] == load:
        start -= 1
    while steps[end][0] > kept:
        end += 1
    rival_load = loads[end]
    if steps[end][0] == kept:
        end += 1
    if start == end:
        loads.insert(start, load)
        steps.insert(start, (kept, trace))
    else:
        loads[start], steps[start] = load, (kept, trace)
        if end > start + 1:
            del loads[start + 1 : end], steps[start + 1 : end]
    return rival_load
