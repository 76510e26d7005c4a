"""Files are written whole or not at all, also if the machine fails."""

import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from combinatorial.common.errors import InputError, shown

_PRIVATE = 0o600
_drafts: set[Path] = set()


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that could not be written, before any time is spent on what would go there."""
    with _draft(Path(path)):
        pass


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A private draft with the same suffix. If the block ends well, it is on the disk in the place of `path`.

    It then has the permissions of the file that it replaces. Any OSError in the block becomes an InputError.
    """
    with _draft(Path(path)) as (draft, target):
        model = _status(target) or draft.stat()
        _set_mode(draft, _PRIVATE)
        yield draft
        with draft.open("r+b") as file:
            _take_permissions(draft, _status(target) or model)
            os.fsync(file.fileno())
        draft.replace(target)
        _sync_folder(target.parent)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


@contextmanager
def naming_failures(path: str | os.PathLike[str]) -> Iterator[None]:
    """Report an OSError in the block as a failure to write `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def lock(file: IO[bytes]) -> bool:
    """Until the file is closed, or the process ends. False if another has it, and True where there are no locks."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # some network file systems have none
            return not isinstance(error, BlockingIOError)
    return True


def discard_drafts() -> None:
    """For a process that is about to end without unwinding."""
    for draft in list(_drafts):
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _draft(path: Path) -> Iterator[tuple[Path, Path]]:
    if "\0" in str(path):
        raise InputError(f"a file is named by its path, not by {shown(str(path))}")
    with naming_failures(path):
        target = Path(os.path.realpath(path))
        status = _status(target)
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
        if status and not stat.S_ISREG(status.st_mode):
            raise InputError(f"cannot write {path}: it is {'a folder' if target.is_dir() else 'not a plain file'}")
        if status and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        draft = target.with_name(f".{secrets.token_hex(8)}{path.suffix}")
        try:
            _drafts.add(draft)
            draft.touch(_PRIVATE if status else 0o666, exist_ok=False)  # so a new file learns the usual permissions
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
            _drafts.discard(draft)


def _status(path: Path) -> os.stat_result | None:
    """Unlike `Path.exists`, this raises for a loop of symbolic links."""
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def _take_permissions(draft: Path, model: os.stat_result) -> None:
    mode = stat.S_IMODE(model.st_mode)
    if draft.stat().st_gid != model.st_gid:
        try:
            os.chown(draft, -1, model.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3  # another group gets no more than everybody
    _set_mode(draft, mode)


def _set_mode(path: Path, mode: int) -> None:
    with suppress(OSError):  # some file systems have no permissions
        path.chmod(mode)


def _sync_folder(folder: Path) -> None:
    """So that the new name lasts too. Windows and some file systems cannot do this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
