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
from milp_contract.experiments.studies.rows import Row, answer_line, csv_text
from milp_contract.text.atomic import replacing, write_text
from milp_contract.text.values import distinct

RESULTS, ANSWERS, SUMMARY, SETTINGS = "results.csv", "answers.jsonl", "summary.md", "study.json"
# What release 1.0 made of the rows. Later ones list that in the settings.
FIRST_REPORTS = (SUMMARY, "ratio_by_algorithm.png", "ratio_by_size.png", "time_against_quality.png")
LIBRARIES = ("milp-contract", "ortools", "highspy", "pulp", "networkx", "numpy", "scipy", "distributed")


@contextmanager
def opened(folder: Path, reports: list[str]) -> Iterator[journal.Journal]:
    """`reports` are the names of the files that may be made of the rows."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write the study to {folder}: it is not a folder")
        taken = [name for name in (RESULTS, SETTINGS, *reports) if (folder / name).exists()]
        if taken and not (folder / journal.NAME).exists():
            raise InputError(
                f"{folder / taken[0]} would be lost, as no {journal.NAME} is beside it: choose another folder"
            )
        folder.mkdir(parents=True, exist_ok=True)
        with closing(journal.Journal(folder)) as book:
            yield book
    except OSError as error:
        raise InputError(f"cannot go on with the study in {folder}: {error.strerror or error}") from error


def begin(folder: Path, settings: Record, rows: list[Row], reports: list[str]) -> None:
    """Nothing stays that describes an earlier run's rows, and nothing goes that a study did not write."""
    earlier = _listed_reports(folder, reports)
    if taken := [name for name in reports if name not in earlier and (folder / name).exists()]:
        raise InputError(f"{folder / taken[0]} would be lost, and the study did not write it: move it away")
    for path in folder.iterdir():
        if path.name in earlier:
            path.unlink()
    versions = {"python": platform.python_version()}
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[library] = version(library)
    finite = {name: None if value == math.inf else value for name, value in settings.items()}
    content = {"version": journal.VERSION, **finite, "reports": reports}
    content |= {"versions": versions, "platform": platform.platform()}
    write_text(folder / SETTINGS, json.dumps(content, indent=2) + "\n")
    write_rows(folder, rows)


def _listed_reports(folder: Path, otherwise: list[str]) -> list[str]:
    try:
        return list(json.loads((folder / SETTINGS).read_bytes()).get("reports", FIRST_REPORTS))
    except (OSError, ValueError, AttributeError, TypeError):
        return otherwise


def write_rows(folder: Path, rows: Iterable[Row]) -> None:
    write_text(folder / RESULTS, csv_text(rows, header=True))


def append_rows(folder: Path, rows: Iterable[Row]) -> None:
    with (folder / RESULTS).open("a", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(csv_text(rows, header=False))


def write_answers(folder: Path, rows: Iterable[Row]) -> None:
    write_text(folder / ANSWERS, "".join(map(answer_line, rows)))


def worst_case_stems(algorithms: list[str]) -> dict[str, str]:
    """The name of each algorithm's picture, without a suffix."""
    stems = distinct(algorithms, lambda name: _stem(name).lower() or "algorithm")
    return {name: f"worst_case_of_{stems[name]}" for name in algorithms}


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
