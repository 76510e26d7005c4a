"""The rows of results.csv, and their answers in answers.jsonl."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from fractions import Fraction

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Edge
from combinatorial.problem.rationals import spelled
from milp_contract.experiments.harness.cases import Case
from milp_contract.files.reading.cells import guarded
from milp_contract.text.values import as_text


@dataclass(frozen=True, kw_only=True)
class Row:
    """One algorithm on one instance at one tolerance. All but its edges are columns of ``results.csv``.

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
        ``value/best`` for a feasible answer, with 0/0 as 1: take means only over rows that are ``counted``. Unless
        ``proved``, the true ratio may be less.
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
        Why the row is not counted, or why a proof, a bound or a certificate is missing. Otherwise empty.
    certificate : str
        The path of the optimum's certificate within the study's folder, or empty.
    family : str
        The instance's family.
    applies : bool
        ``False`` if the algorithm is a built-in that is not made for this tolerance or this graph.
    counted : bool
        Whether the ratio is in the summaries and plots: the algorithm applies, its answer is feasible, and the optimum
        is not known to be 0.
    contracted, best_contracted : list of tuple or None
        The edges of the algorithm's answer, and of one with the value ``best``. ``None`` without an answer, and for
        work that release 1.0 stored.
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
    family: str = ""
    applies: bool = True
    counted: bool = True
    contracted: list[Edge] | None = field(default=None, repr=False, compare=False)
    best_contracted: list[Edge] | None = field(default=None, repr=False, compare=False)
    _graph: nx.Graph | None = field(default=None, repr=False, compare=False)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the algorithm's answer beside the best one, into a picture file.

        Parameters
        ----------
        path : str or os.PathLike
            A name that ends in ``.png``, ``.svg``, ``.pdf``, ``.jpg``, ``.jpeg`` or ``.eps``.

        Raises
        ------
        InputError
            If the edges of either answer are missing, or the file has another ending or cannot be written.
        """
        from milp_contract.experiments.harness.comparison import Comparison

        if self.value is None:
            raise InputError(f"there is no answer to draw: {self.note}")
        if self._graph is None or self.contracted is None or self.best_contracted is None:
            raise InputError("this row comes from a release that kept no edges: run its case into a new folder")
        case = Case(self._graph, self.alpha, self.beta, self.weak, self.objective)
        Comparison(
            case, self.algorithm, self.contracted, self.best_contracted, self.proved, self.feasible, self.instance
        ).save(path)


COLUMNS = tuple(column.name for column in fields(Row) if column.repr)


def csv_text(rows: Iterable[Row], *, header: bool) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(COLUMNS)
    writer.writerows([_cell(name, getattr(row, name)) for name in COLUMNS] for row in rows)
    return text.getvalue()


def answer_line(row: Row) -> str:
    """With the keys that `verify` and `solve --start` read."""
    keys = ("instance", "algorithm", "alpha", "beta", "weak", "objective", "value", "contracted")
    answer = {key: getattr(row, key) for key in (*keys, "best", "best_contracted")}
    return json.dumps(answer, default=as_text) + "\n"


def _cell(name: str, value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction):
        return spelled(value) if name in ("alpha", "beta") else float(value)
    if isinstance(value, float):
        return round(value, 6)
    return guarded(value) if isinstance(value, str) else value
