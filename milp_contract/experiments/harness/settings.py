"""Checks of the arguments that the experiments share."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.rationals import as_float


def seconds(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not as_float(value) > 0:
        raise InputError(f"{what} must be a positive number of seconds, not {shown(value)}")
    return as_float(value)


def listed(value: object) -> list[Any]:
    """One value, or a collection of them, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]


def several(value: object, what: str) -> list[Any]:
    if not (values := listed(value)):
        raise InputError(f"no {what} is given")
    return values


def one_of(choices: Sequence[object], value: object, what: str) -> None:
    if value not in choices:
        raise InputError(f"{what} must be one of {', '.join(map(str, choices))}, not {shown(value)}")
