"""Whole numbers: checks of the sizes and seeds that callers give, and counts in messages."""

from datetime import timedelta
from numbers import Integral
from typing import TypeGuard

from combinatorial.common.errors import InputError, shown

MOST_GENERATED = 10**7
SINGULAR = {"edges": "edge", "vertices": "vertex"}  # of each objective


def is_duration(value: object) -> bool:
    """numpy's timedelta64 calls itself an integer, though its number means nothing without its unit."""
    return isinstance(value, timedelta) or getattr(getattr(value, "dtype", None), "kind", None) == "m"


def is_integer(value: object) -> TypeGuard[int]:
    """As Python has it, so True is one."""
    return isinstance(value, Integral) and not is_duration(value)


def is_whole(value: object) -> TypeGuard[int]:
    return is_integer(value) and not isinstance(value, bool)


def whole(value: object, what: str, *, least: int | None = 0) -> int:
    """The value as an int, if it is a whole number and at least `least`. `what` names it in an error."""
    if not is_whole(value):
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
