"""Numbers as a file spells them."""

import re
from collections.abc import Sequence
from contextlib import suppress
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


def plain_numbers(texts: Sequence[str]) -> list[Any]:
    """`plain` of each as a numeral."""
    with suppress(ValueError):
        if "".join(texts).count(".") == len(texts):  # no float has two
            return list(map(float, texts))
    different = list(set(texts))
    numbers = map(int, different) if all_match(INTEGER, different) else map(plain, map(Numeral, different))
    return list(map(dict(zip(different, numbers, strict=True)).__getitem__, texts))


def all_match(pattern: re.Pattern[str], texts: Sequence[str]) -> bool:
    """As `fullmatch` on each, in one call. The pattern must not match a line feed."""
    lines = "\n".join([*texts, ""])
    return lines.count("\n") == len(texts) and bool(re.fullmatch(f"(?:(?:{pattern.pattern})\n)*+", lines))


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


def as_counts(tokens: Sequence[str]) -> list[int] | None:
    """None unless each is a count in ASCII digits. No token is empty."""
    digits = "".join(tokens)
    are_counts = digits.isascii() and digits.encode().isdigit() and max(map(len, tokens)) <= _MOST_COUNT_DIGITS
    return list(map(int, tokens)) if are_counts else None
