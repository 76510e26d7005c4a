"""A checkpoint's folder and its one file: a line with the version and a checksum, and a line of JSON."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from combinatorial.common.errors import InputError, shown
from milp_contract.text.atomic import check_writable, lock, naming_failures, replacing

NAME = "proof.checkpoint"
KIND, VERSION = "milp-contract checkpoint", 1


@contextmanager
def claimed(folder: object) -> Iterator[Path]:
    """The file, in a folder that no other run may use meanwhile. Where there are no locks, the last writer wins."""
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder) or "\0" in str(folder):
        raise InputError(f"a checkpoint is named by the path of its folder, not by {shown(folder)}")
    path = Path(folder) / NAME
    with naming_failures(f"a checkpoint in {folder}"):
        if path.parent.is_file():
            raise InputError(f"cannot write a checkpoint in {folder}: it is not a folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        guard = path.with_suffix(".lock").open("ab")
    with guard:
        if not lock(guard):
            raise InputError(f"another run is using the checkpoint in {folder}")
        for draft in path.parent.glob(f".{'[0-9a-f]' * 16}{path.suffix}"):  # of a run that was killed
            with suppress(OSError):
                draft.unlink()
        check_writable(path)
        yield path


def write(path: Path, content: object) -> None:
    body = json.dumps(content, separators=(",", ":"), check_circular=False).encode()
    head = json.dumps({"kind": KIND, "version": VERSION, "sha256": hashlib.sha256(body).hexdigest()}).encode()
    with replacing(path) as draft:
        draft.write_bytes(b"%s\n%s\n" % (head, body))


def read(path: Path) -> Any:
    """None if there is none yet."""
    try:
        first, _, body = path.read_bytes().partition(b"\n")
        head = json.loads(first)
        kind, version, checksum = head["kind"], head["version"], head.get("sha256")
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"cannot read the checkpoint {path}: {error.strerror or error}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged(path, "its first line is not that of a checkpoint") from None
    if (kind, version) != (KIND, VERSION):
        raise InputError(f"the checkpoint {path} has version {shown(version)}, and only version {VERSION} is known")
    if hashlib.sha256(body.rstrip()).hexdigest() != checksum:
        raise damaged(path, "its checksum is wrong")
    return json.loads(body)


def damaged(path: Path, how: str) -> InputError:
    return InputError(f"the checkpoint {path} is damaged: {how}. Put back a copy, or delete it to start anew")
