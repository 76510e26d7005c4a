"""Checks of the arguments that the experiments share."""

from collections.abc import Sequence
from numbers import Real

from combinatorial.common.errors import InputError, shown


def seconds(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise InputError(f"{what} must be a positive number of seconds, not {shown(value)}")
    return float(value)


def one_of(choices: Sequence[object], value: object, what: str) -> None:
    if value not in choices:
        raise InputError(f"{what} must be one of {', '.join(map(str, choices))}, not {shown(value)}")
