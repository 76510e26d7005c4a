"""journal.jsonl: a line for each finished job, which is on disk before anything else is done with it."""

from __future__ import annotations

import json
import os
from pathlib import Path

from combinatorial.common.errors import InputError, shown
from milp_contract.experiments.studies.jobs import Record
from milp_contract.text.atomic import lock

NAME = "journal.jsonl"
VERSION = 1


class Journal:
    """While it is open, no other study can use the folder."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self.records: dict[str, Record] = {}
        self._file = self.path.open("a+b", buffering=0)
        try:
            if not lock(self._file):
                raise InputError(f"another study is running in {folder}")
            self._read()
        except BaseException:
            self.close()
            raise

    def add(self, key: str, record: Record) -> None:
        self._append({"key": key, "record": record})

    def close(self) -> None:
        self._file.close()

    def _read(self) -> None:
        self._file.seek(0)
        content = self._file.read()
        *lines, torn = content.split(b"\n")
        header = json.dumps({"version": VERSION}).encode()
        if not lines and header.startswith(torn):
            self._file.truncate(0)
            self._append({"version": VERSION})
            return
        found = _parsed(lines[0] if lines else torn).get("version")
        if found != VERSION:
            raise InputError(f"{self.path} has version {shown(found)}, and only version {VERSION} is known")
        self._file.truncate(len(content) - len(torn))  # a kill may have cut the last line short
        for entry in map(_parsed, lines[1:]):
            if isinstance(entry.get("key"), str) and isinstance(entry.get("record"), dict):  # else it is done again
                self.records[entry["key"]] = entry["record"]

    def _append(self, entry: Record) -> None:
        line = json.dumps(entry).encode() + b"\n"
        while line:
            line = line[self._file.write(line) :]
        os.fsync(self._file.fileno())


def _parsed(line: bytes) -> Record:
    try:
        entry = json.loads(line)
    except ValueError:
        return {}
    return entry if isinstance(entry, dict) else {}
