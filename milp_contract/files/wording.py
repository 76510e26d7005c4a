"""Counts and lists, as they stand in a message."""

from collections.abc import Iterable

from combinatorial.errors import shown

MOST_LISTED = 8
MOST_OFFERED = 20  # where the user has to choose among them


def counted(count: int, one: str, many: str = "") -> str:
    """Such as "1 edge" or "1,200 edges". `many` is the plural, if that takes more than an s."""
    noun = one if count == 1 else many or f"{one}s"
    return f"{count:,} {noun}"


def counted_vertices(count: int) -> str:
    return counted(count, "vertex", "vertices")


def listed(names: Iterable[str], most: int = MOST_LISTED) -> str:
    names = list(names)
    first = ", ".join(map(shown, names[:most]))
    return first if len(names) <= most else f"{first} and {len(names) - most:,} more"
