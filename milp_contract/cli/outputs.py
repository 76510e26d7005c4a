"""Output paths are checked before the work, and written before the answer is printed."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from combinatorial.common.errors import InputError, shown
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


@contextmanager
def files_first(writers: Iterable[Callable[[], object]], failures: Iterable[Exception] = ()) -> Iterator[list[str]]:
    """Write the files, then run the block that prints. A failure costs neither another file nor the block.

    The block gets the warnings, which a writer may return as a tuple.
    """
    failures, warnings = list(failures), list[str]()
    for write in writers:
        try:
            if isinstance(returned := write(), tuple):
                warnings += returned
        except Exception as error:
            failures.append(error)
    yield list(dict.fromkeys(warnings))
    for failure in failures:
        if not isinstance(failure, InputError):
            raise failure
    if failures:
        raise InputError("; ".join(map(str, failures)))


def name_system(attributes: dict[str, object], crs: str | None) -> None:
    """Put what --crs says among a graph's attributes."""
    from milp_contract.files.coordinates import known_system

    if crs is not None:
        if known_system(crs) is None:
            raise InputError(f"--crs {shown(crs)} is no known system of coordinates: give one such as EPSG:32632")
        attributes["crs"] = crs


def _identity(path: str) -> object:
    """The same for all the names of one file."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino
