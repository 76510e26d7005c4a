"""Labels and attribute values as text."""

import json
import math
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any

from combinatorial.common.counts import is_duration
from combinatorial.problem.rationals import exact, spelled


def distinct(items: Iterable[Hashable], spell: Callable[[Any], str], taken: Iterable[str] = ()) -> dict[Hashable, str]:
    """A different text for each item. Strings that need no change keep theirs; others may get a number added."""
    spelling = {item: spell(item) for item in items}
    used, repeats = set(taken), dict[str, int]()
    for item in sorted(spelling, key=lambda item: spelling[item] != item):
        text = base = spelling[item]
        while text in used:
            repeats[base] = repeats.get(base, 1) + 1
            text = f"{base}_{repeats[base]}"
        used.add(text)
        spelling[item] = text
    return spelling


def as_text(value: object) -> str:
    """A number exactly, and a list or a mapping as JSON."""
    if isinstance(value, str):
        return value
    if isinstance(value, Rational) and not isinstance(value, bool) and not is_duration(value):
        return spelled(exact(value, "a number"))
    if isinstance(value, bool | list | dict):
        try:
            return json.dumps(value, default=as_text, ensure_ascii=False)
        except (TypeError, ValueError):  # keys that JSON cannot have, or a cycle
            pass
    return str(value)


def kind(value: object) -> str:
    """The GraphML type in which other programs can read the value's text."""
    if isinstance(value, bool):
        return "boolean"
    if is_duration(value):
        return "string"
    if isinstance(value, Integral) and abs(int(value)) < 2**63:
        return "long"
    if isinstance(value, Real | Decimal) and "/" not in (text := as_text(value)) and math.isfinite(float(text)):
        return "double"
    return "string"


def common_kind(kinds: set[str]) -> str:
    """The type that holds values of all these kinds."""
    if len(kinds) == 1:
        return next(iter(kinds))
    return "double" if kinds == {"long", "double"} else "string"
