"""The edges of many partial answers, stored so that joining two answers takes constant time.

A trace is an integer: EMPTY, ~x for the item x alone, or the place in a shared list where a pair of earlier traces
begins.
"""

from combinatorial.exact.list_kernels import list_kernel

Pairs = list[int]

EMPTY = 0  # so the list's first place is not used


@list_kernel
def items_of(traces: list[int], pairs: Pairs) -> list[int]:
    """The items of all these traces. The given list is used up."""
    items = []
    while traces:
        top = traces.pop()
        if top < 0:
            items.append(~top)
        elif top != EMPTY:
            traces.append(pairs[top])
            traces.append(pairs[top + 1])
    return items
