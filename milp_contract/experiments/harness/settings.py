"""Checks of the arguments that the experiments share."""

from collections.abc import Sequence
from numbers import Real

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.rationals import as_float


def seconds(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not as_float(value) > 0:
        raise InputError(f"{what} must be a positive number of seconds, not {shown(value)}")
    return as_float(value)


def one_of(choices: Sequence[object], value: object, what: str) -> None:
    if value not in choices:
        raise InputError(f"{what} must be one of {', '.join(map(str, choices))}, not {shown(value)}")
