"""The rows of results.csv."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction

from combinatorial.rationals import spelled
from milp_contract.files.formats.cells import guarded


@dataclass(frozen=True, kw_only=True)
class Row:
    """One algorithm on one instance at one tolerance. docs/studies.md describes the fields."""

    instance: str
    algorithm: str
    alpha: Fraction
    beta: Fraction
    weak: bool
    objective: str
    vertices: int
    edges: int
    outcome: str
    feasible: bool
    value: int | None
    best: int
    bound: int
    proved: bool
    ratio: Fraction | None  # value/best, which is the true ratio if `proved`, and otherwise at least that
    ratio_low: Fraction | None  # value/bound
    lp_bound: float | None
    integrality_gap: float | None  # lp_bound/best
    seconds: float | None
    optimum_seconds: float | None
    note: str
    certificate: str = ""  # its path in the study's folder


COLUMNS = tuple(field.name for field in fields(Row))


def csv_text(rows: Iterable[Row], *, header: bool) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(COLUMNS)
    writer.writerows([_cell(name, getattr(row, name)) for name in COLUMNS] for row in rows)
    return text.getvalue()


def _cell(name: str, value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction):
        return spelled(value) if name in ("alpha", "beta") else float(value)
    if isinstance(value, float):
        return round(value, 6)
    return guarded(value) if isinstance(value, str) else value
