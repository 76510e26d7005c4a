"""Whole numbers: checks of the sizes and seeds that callers give, and counts in messages."""

from numbers import Integral

from combinatorial.common.errors import InputError, shown

MOST_GENERATED = 10**7
SINGULAR = {"edges": "edge", "vertices": "vertex"}  # of each objective


def whole(value: object, what: str, *, least: int | None = 0) -> int:
    """The value as an int, if it is a whole number and at least `least`. `what` names it in an error."""
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise InputError(f"{what} must be a whole number, not {shown(value)}")
    if least is not None and int(value) < least:
        raise InputError(f"{what} must be at least {least}, not {shown(value)}")
    return int(value)


def counted(count: int, one: str, many: str = "") -> str:
    """The count with its noun, as in "1 edge" and "1,000 edges". `many` is a plural that takes more than an s."""
    noun = one if count == 1 else many or f"{one}s"
    return f"{count:,} {noun}"


def check_fits(count: int, what: str) -> None:
    """Refuse a slip of the finger before it fills the memory."""
    if count > MOST_GENERATED:
        raise InputError(f"that graph would have more than {MOST_GENERATED:,} {what}, the most that are generated")
