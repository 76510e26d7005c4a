"""A study's folder. The journal is the record; every other file is made from it."""

from __future__ import annotations

import json
import math
import platform
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from combinatorial.common.errors import InputError
from milp_contract.experiments.studies import journal
from milp_contract.experiments.studies.jobs import Record
from milp_contract.experiments.studies.rows import Row, csv_text
from milp_contract.text.atomic import replacing, write_text

RESULTS, SUMMARY, SETTINGS = "results.csv", "summary.md", "study.json"
PLOTS = ("ratio_by_algorithm.png", "ratio_by_size.png", "time_against_quality.png")
LIBRARIES = ("milp-contract", "ortools", "highspy", "pulp", "networkx", "numpy", "scipy", "distributed")


@contextmanager
def opened(folder: Path) -> Iterator[journal.Journal]:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write the study to {folder}: it is not a folder")
        taken = [name for name in (RESULTS, SUMMARY, SETTINGS, *PLOTS) if (folder / name).exists()]
        if taken and not (folder / journal.NAME).exists():
            raise InputError(
                f"{folder / taken[0]} would be lost, as no {journal.NAME} is beside it: choose another folder"
            )
        folder.mkdir(parents=True, exist_ok=True)
        with closing(journal.Journal(folder)) as book:
            yield book
    except OSError as error:
        raise InputError(f"cannot go on with the study in {folder}: {error.strerror or error}") from error


def begin(folder: Path, settings: Record, rows: list[Row]) -> None:
    """Nothing stays that describes an earlier run's rows."""
    versions = {"python": platform.python_version()}
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[library] = version(library)
    finite = {name: None if value == math.inf else value for name, value in settings.items()}
    content = {"version": journal.VERSION, **finite, "versions": versions, "platform": platform.platform()}
    write_text(folder / SETTINGS, json.dumps(content, indent=2) + "\n")
    write_rows(folder, rows)
    for name in (SUMMARY, *PLOTS):
        (folder / name).unlink(missing_ok=True)


def write_rows(folder: Path, rows: Iterable[Row]) -> None:
    write_text(folder / RESULTS, csv_text(rows, header=True))


def append_rows(folder: Path, rows: Iterable[Row]) -> None:
    with (folder / RESULTS).open("a", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(csv_text(rows, header=False))


def write_worse(folder: Path, algorithm: str, key: str, text: str) -> Path:
    """The key keeps an earlier search's find from being overwritten."""
    path = folder / f"worse-{_stem(algorithm)}-{key[:6]}.json"
    write_text(path, text)
    return path


def certificate_name(instance: str, key: str) -> str:
    return f"certificates/{_stem(instance) or 'instance'}-{key[:12]}.gz"


def write_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    with replacing(path) as draft:
        draft.write_bytes(content)


def _stem(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name)[-60:].strip("-")
