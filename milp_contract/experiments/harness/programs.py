"""An algorithm in any language: the command after `exec:`, and the files that it is made of."""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from combinatorial.common.errors import InputError, shown

PREFIX = "exec:"
LEFT_OUT_SUFFIXES = (".class", ".py")  # as in `java Main` and `python -m mine`
CODE_SUFFIXES = (*LEFT_OUT_SUFFIXES, ".jar", ".so")
ON_WINDOWS = os.name == "nt"
WINDOWS_PROGRAMS = (".exe", ".com", ".bat", ".cmd", ".ps1", ".dll")
LONGEST_SCRIPT = 2**16  # bytes that are searched for the programs it starts


@dataclass(frozen=True)
class Executable:
    words: tuple[str, ...]
    folder: str  # where it runs
    files: tuple[tuple[str, str], ...]  # the path and the checksum of each that the command leads to

    @classmethod
    def of(cls, command: str) -> Executable:
        try:
            words = [os.path.expanduser(word) for word in _words(command)]
        except ValueError as error:
            raise InputError(f"cannot split the command {shown(command)} into words: {str(error).lower()}") from None
        if not words:
            raise InputError(f"{PREFIX} must be followed by a command, as in {PREFIX}./mine")
        executable = shutil.which(words[0])
        if executable is None:
            raise InputError(f"cannot run {shown(words[0])}: {_why_not(words[0])}")
        named = [Path(executable), *_named_files(words[1:], [Path()])]
        paths = list(dict.fromkeys(map(os.path.abspath, named)))
        for path in paths:  # which grows meanwhile
            paths += [code for code in dict.fromkeys(map(os.path.abspath, _code_in(Path(path)))) if code not in paths]
        return cls(tuple(words), os.getcwd(), tuple((path, _checksum(path)) for path in paths))

    def check_unchanged(self) -> None:
        """A result must belong to the build that was fingerprinted. Other files may be the program's own logs."""
        for place, (path, checksum) in enumerate(self.files):  # the executable comes first
            if (place == 0 or _is_code(path)) and _checksum(path) != checksum:
                raise InputError(f"{path} is missing, or is no longer the program that this run began with")


def _words(command: str) -> list[str]:
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if ON_WINDOWS:  # where a backslash and an apostrophe are parts of a path
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)


def _why_not(word: str) -> str:
    if not os.path.isfile(word):
        return "there is no such program. The command is run with no shell"
    return f"a program in this folder is named ./{word}" if _is_executable(word) else "it is not executable"


def _named_files(texts: list[str], folders: list[Path]) -> Iterator[Path]:
    """The files that the texts name, as a whole or in part, as in `--rules=mine.txt`."""
    for text in texts:
        for name in dict.fromkeys([text, *re.findall(r"[\w./+-]+", text)]):
            for folder in folders:
                places = (os.path.join(folder, name + suffix) for suffix in ("", *LEFT_OUT_SUFFIXES))
                yield from map(Path, filter(os.path.isfile, places))


def _code_in(script: Path) -> list[Path]:
    """The programs and modules that a script names: a wrapper stays the same when they are rebuilt."""
    try:
        with script.open("rb") as file:
            content = file.read(LONGEST_SCRIPT)
    except OSError:
        return []
    if b"\0" in content:
        return []
    text = content.decode(errors="replace")
    names = [text, *re.findall(r"/([\w.+-]+)", text)]  # the latter for "$(dirname "$0")/mine"
    return list(filter(_is_code, _named_files(names, [Path(), script.parent])))


def _is_code(path: str | Path) -> bool:
    return Path(path).suffix in CODE_SUFFIXES or _is_executable(path)


def _is_executable(path: str | Path) -> bool:
    """Windows has no permission to execute, and `os.access` grants it to every file."""
    return Path(path).suffix.lower() in WINDOWS_PROGRAMS if ON_WINDOWS else os.access(path, os.X_OK)


def _checksum(path: str) -> str:
    """Empty if the file cannot be read."""
    try:
        status = os.stat(path)
        return _read_checksum(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except OSError:
        return ""


@lru_cache(maxsize=256)
def _read_checksum(path: str, stamp: tuple[int, ...]) -> str:
    """The file is read again only with a new stamp."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
