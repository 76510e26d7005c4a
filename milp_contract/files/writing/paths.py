"""An output's suffix chooses its format."""

import os
from collections.abc import Collection
from pathlib import Path

from combinatorial.errors import InputError


def checked_suffix(path: str | os.PathLike[str], known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        *others, last = known
        raise InputError(f"cannot write {path}: its name must end in {', '.join(others)}{' or ' * bool(others)}{last}")
    return suffix
