"""Output paths are checked before any time is spent on what would go there."""

import os
from collections.abc import Mapping

from combinatorial.common.errors import InputError
from milp_contract.text.atomic import check_writable


def check_outputs(
    outputs: Mapping[str, str | None],
    *,
    graph_path: str | None = None,
    start: str | None = None,
    lists: Mapping[str, str] | None = None,
) -> None:
    """Refuse a flag's path if it cannot be written, or would overwrite an input or another output."""
    inputs = [(start, "the result that --start reads"), (graph_path, "the input file"), *(lists or {}).items()]
    taken = {_identity(path): role for path, role in inputs if path is not None and path != "-"}
    for flag, path in outputs.items():
        if path is None:
            continue
        if path in ("", "-") or path.endswith(os.sep):
            raise InputError(f"{flag} needs the name of a file, not {path!r}")
        check_writable(path)
        if (identity := _identity(path)) in taken:
            raise InputError(f"{flag} {path} would overwrite {taken[identity]}")
        taken[identity] = f"the output of {flag}"


def _identity(path: str) -> object:
    """The same for all the names of one file."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino
