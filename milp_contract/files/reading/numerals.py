"""Numbers as a file spells them."""

import re
from typing import Any

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_ZERO = re.compile(r"[+-]?(0++\.?0*|\.0+)([eE][+-]?\d+)?")
_HEXADECIMAL = re.compile(r"[+-]?0x[0-9a-f]+\.?[0-9a-f]*p[+-]?[0-9]{1,6}")
_MOST_COUNT_DIGITS = 19


class Numeral(str):
    """A number as it was written: exact if it turns out to be the length, and otherwise an int or a float."""

    __slots__ = ()


def plain(value: Any) -> Any:
    """With every numeral as an ordinary int or float."""
    if isinstance(value, Numeral):
        try:
            return int(value) if INTEGER.fullmatch(value) else float(as_decimal(value))
        except ValueError:
            return str(value)
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    return [plain(inner) for inner in value] if isinstance(value, list) else value


def as_decimal(text: str) -> str:
    """graph-tool writes floats in hexadecimal. Like any float, such a one means the decimal that it prints as."""
    if "x" not in text or not _HEXADECIMAL.fullmatch(text):
        return text
    try:
        return repr(float.fromhex(text))
    except OverflowError:
        return "inf"


def is_zero(token: str) -> bool:
    return token == "0" or bool(_ZERO.fullmatch(token))


def is_count(token: str) -> bool:
    """Whether it is all digits, and short enough to count or number something."""
    return token.isdecimal() and len(token) <= _MOST_COUNT_DIGITS
