"""Checks of what the writers, the plots and the export are given."""

import os
from collections.abc import Collection
from pathlib import Path

from combinatorial.common.errors import InputError, shown
from milp_contract.result import Result


def check_result(result: object) -> None:
    if not isinstance(result, Result):
        raise InputError(f"the result must be what solve returned, not {type(result).__name__}")


def checked_suffix(path: str | os.PathLike[str], known: Collection[str]) -> str:
    """An output's suffix, which chooses its format."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"a file is named by its path, not by {shown(path)}")
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        *others, last = known
        choices = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"cannot write {path}: its name must end in {choices}")
    return suffix
