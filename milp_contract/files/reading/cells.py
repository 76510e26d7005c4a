"""A spreadsheet runs a cell that starts like a formula. An apostrophe in front keeps it text."""

import re
from collections.abc import Sequence

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guarded(text: str) -> str:
    """`text` as a cell that no spreadsheet runs, and that `unguarded` turns back."""
    return "'" + text if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def all_unguarded(cells: Sequence[str]) -> Sequence[str]:
    return list(map(unguarded, cells)) if "'" in "".join(cells) else cells
