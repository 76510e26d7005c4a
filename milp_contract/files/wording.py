"""Counts and lists, as they stand in a message."""

from collections.abc import Iterable

from combinatorial.common.counts import counted
from combinatorial.common.errors import shown

MOST_LISTED = 8
MOST_OFFERED = 20  # where the user has to choose among them


def counted_vertices(count: int) -> str:
    return counted(count, "vertex", "vertices")


def listed(names: Iterable[str], most: int = MOST_LISTED) -> str:
    names = list(names)
    first = ", ".join(map(shown, names[:most]))
    return first if len(names) <= most else f"{first} and {len(names) - most:,} more"
