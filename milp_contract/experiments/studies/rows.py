"""The rows of results.csv."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction

from combinatorial.problem.rationals import spelled
from milp_contract.files.reading.cells import guarded


@dataclass(frozen=True, kw_only=True)
class Row:
    """One algorithm on one instance at one tolerance. The attributes are the columns of ``results.csv``.

    Attributes
    ----------
    instance, algorithm : str
        As they were named.
    alpha, beta : Fraction
        The tolerance.
    weak : bool
        Whether the problem is the weak one.
    objective : str
        ``"edges"`` or ``"vertices"``.
    vertices, edges : int
        The size of the instance.
    outcome : str
        ``"feasible"``, ``"infeasible"``, ``"invalid"`` for something other than edges, ``"raised"``, ``"timeout"`` or
        ``"crashed"``.
    feasible : bool
        Whether the outcome is the first of these.
    value : int or None
        What the answer saves, feasible or not. ``None`` without an answer.
    best : int
        The best value that the solver or any algorithm found.
    bound : int
        The proved upper bound.
    proved : bool
        Whether ``best`` equals ``bound``, and so is the optimum.
    ratio : Fraction or None
        ``value/best`` for a feasible answer, with 0/0 as 1. Unless ``proved``, the true ratio may be less.
    ratio_low : Fraction or None
        Likewise ``value/bound``. The true ratio lies from ``ratio_low`` to ``ratio``.
    lp_bound : float or None
        The bound of the ``distance`` model's LP relaxation, if it was asked for and found.
    integrality_gap : float or None
        ``lp_bound/best``, if there is an LP bound and ``best`` is positive.
    seconds : float or None
        The time of the algorithm's call alone. ``None`` after a timeout, or if a function lost its process.
    optimum_seconds : float or None
        The time of the solver, on one thread. ``None`` if it failed.
    note : str
        Why the algorithm failed, or why a proof, a bound or a certificate is missing. Otherwise empty.
    certificate : str
        The path of the optimum's certificate within the study's folder, or empty.
    """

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
    ratio: Fraction | None
    ratio_low: Fraction | None
    lp_bound: float | None
    integrality_gap: float | None
    seconds: float | None
    optimum_seconds: float | None
    note: str
    certificate: str = ""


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
