"""The `distance` model of a whole graph, as an LP or MPS file for any other solver.

The files are written here because the libraries' writers round coefficients to 12 or 15 digits.
"""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.common.errors import InputError
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import Labelled, Weight
from combinatorial.problem.rationals import spelled
from combinatorial.problem.tolerance import chosen_tolerance
from combinatorial.verification import posed
from milp_contract.engines import ABILITIES
from milp_contract.engines.program import Program, Row
from milp_contract.files.arguments import checked_suffix
from milp_contract.models.distance import whole_program
from milp_contract.runtime.budget import Budget
from milp_contract.text.atomic import check_writable, write_text

LARGEST_NUMBER = 10**200  # solvers read no longer numbers; below it nothing is rounded
LABEL_WIDTH = 150  # characters in a comment, since solvers limit the length of a line
TERMS_PER_LINE = 4
IGNORED_SENSE = (
    "the file maximises, but PuLP and CBC ignore its OBJSENSE section and would call 0 optimal: "
    "for them, give --minimise (in Python, minimise=True)"
)


def check_model_path(path: str | os.PathLike[str]) -> str:
    return checked_suffix(path, (".lp", ".mps"))


def export(
    graph: nx.Graph,
    path: str | os.PathLike[str],
    alpha: object = None,
    beta: object = None,
    *,
    weak: bool = False,
    weight: Weight = ...,
    tolerance: Callable[[Fraction], Any] | None = None,
    objective: str = "edges",
    keep: Iterable[Hashable] | None = None,
    apart: Iterable[Iterable[Hashable]] | None = None,
    merge: Iterable[Any] | None = None,
    minimise: bool = False,
) -> tuple[str, ...]:
    """Write the problem as an integer program, for any other solver.

    This is the compact model that ``solve`` uses with ``method="distance"``.
    Its optimum is the most that a contraction can save, and its coefficients
    are exact integers. The variable ``contract_3_7`` is 1 if the edge between
    the vertices 3 and 7 is contracted, where vertices count from 0 in the
    graph's order. A comment at the top of the file lists their labels. Edges
    of length 0 are contracted beforehand, and each cluster that this makes
    goes by its first vertex.

    Parameters
    ----------
    graph : networkx.Graph
        The graph, which is not changed. Directions and loops are ignored, and
        of parallel edges the shortest counts.
    path : str or os.PathLike
        The file, which is replaced if it exists. Its suffix, ``.lp`` or
        ``.mps``, chooses the format.
    alpha : number or str, optional
        A distance d may shrink to d/α − β. At least 1, and 1 by default.
        Numbers are exact: ``0.1`` is 1/10, and ``"4/3"`` is accepted. Give
        ``alpha``, ``beta`` or both, or else ``tolerance``.
    beta : number or str, optional
        In the units of the lengths. At least 0, and 0 by default.
    weak : bool, optional
        If True, pairs of vertices that are merged are exempt from the
        tolerance, but no component may be merged whole. False by default.
    weight : str or None, optional
        The edge attribute that holds the length, or None for length 1
        throughout. By default it is the one of ``length``, ``weight`` and
        ``distance`` that is present, in any letter case, and 1 if none is.
    tolerance : callable, optional
        In place of ``alpha`` and ``beta``: a non-decreasing function from a
        distance, as a ``Fraction``, to the least that it may shrink to.
    objective : str, optional
        What to save: ``"edges"``, the default, or ``"vertices"``. The edges
        saved are those contracted, and the loops and parallel edges that
        vanish with them.
    keep, apart, merge : iterable, optional
        Conditions, as in ``solve``: vertices that stay alone, groups of which no two are merged, and edges that are.
    minimise : bool, optional
        If True, minimise the negated value, which every solver understands.
        By default the model maximises the value. MPS says so in an
        ``OBJSENSE`` section, which PuLP and CBC ignore.

    Returns
    -------
    tuple of str
        Warnings, which are not printed: one for an MPS file that maximises,
        and one if a coefficient exceeds 100,000, since a floating-point solver
        may then be wrong.

    Raises
    ------
    InputError
        If the suffix is unknown or the file cannot be written; if the graph,
        a length or a parameter is bad, or no tolerance is given; or if the
        model would be too large, or need numbers of over 200 digits.

    Examples
    --------
    >>> from pathlib import Path
    >>> graph = nx.cycle_graph(5)
    >>> mc.export(graph, "model.lp", alpha=2, beta=1)
    ()
    >>> "contract_0_1" in Path("model.lp").read_text()
    True
    >>> mc.export(graph, "model.mps", alpha=2, beta=1)
    ('the file maximises, but PuLP and CBC ignore its OBJSENSE section ...',)
    >>> mc.export(graph, "model.mps", alpha=2, beta=1, minimise=True)
    ()
    """
    writer = _lp if check_model_path(path) == ".lp" else _mps
    check_writable(path)
    problem = Problem(chosen_tolerance(alpha, beta, tolerance), weak, objective)
    labelled = posed(graph, problem, weight, keep=keep, apart=apart, merge=merge)
    if sum(labelled.instance.lengths) >= LARGEST_NUMBER:
        raise InputError("as integers the lengths have over 200 digits, which no solver reads: round them")
    program, saved_at_zero = whole_program(labelled.instance, LARGEST_NUMBER, Budget())
    constant = program.binary("saved_at_length_zero")  # fixed, as the objective's constant term
    program.ranges[constant] = (saved_at_zero, saved_at_zero)
    program.objective.append(constant)
    rows = [(terms, limit) for terms, limit in program.snapshot().linear_rows() if terms]
    lines = writer(program, rows, _legend(labelled, minimise), sign=-1 if minimise else 1)
    write_text(path, "\n".join(lines) + "\n")
    largest = max((abs(number) for terms, limit in rows for number in (limit, *terms.values())), default=0)
    warnings = [IGNORED_SENSE] if writer is _mps and not minimise else []
    if largest > ABILITIES["highs"].largest:
        warnings.append(
            f"the model has coefficients up to {largest:.1e}, and floating-point solvers cannot be trusted above "
            f"{ABILITIES['highs'].largest:,}: round the lengths, or use solve, which stays exact"
        )
    return tuple(warnings)


def _legend(labelled: Labelled, minimise: bool) -> list[str]:
    number = "minus the number" if minimise else "the number"
    unit = spelled(labelled.unit)[:LABEL_WIDTH]
    return [
        f"Distance-preserving contraction: the objective is {number} of {labelled.instance.problem.objective} saved.",
        f"contract_u_v is 1 if the edge is contracted. Distances count units of {unit}.",
        "Edges of length zero without a variable are contracted already; such a cluster goes by its first vertex.",
        "The vertices:",
        *(f"{v} = {ascii(label)[:LABEL_WIDTH]}" for v, label in enumerate(labelled.labels)),
    ]


def _lp(program: Program, rows: list[Row], legend: list[str], sign: int) -> Iterator[str]:
    def total(terms: dict[int, int]) -> str:
        words = [f"{factor:+} {program.names[x]}" for x, factor in terms.items()]
        starts = range(0, len(words), TERMS_PER_LINE)
        return "\n   ".join(" ".join(words[i : i + TERMS_PER_LINE]) for i in starts)

    yield from (f"\\ {line}" for line in legend)
    yield "Maximize" if sign > 0 else "Minimize"
    yield f" value: {total({x: sign * weight for x, weight in Counter(program.objective).items()})}\nSubject To"
    yield from (f" row_{i}: {total(terms)} <= {limit}" for i, (terms, limit) in enumerate(rows))
    yield "Bounds"
    yield from (f" {least} <= {program.names[x]} <= {most}" for x, (least, most) in enumerate(program.ranges))
    yield "General"
    yield from (f" {name}" for x, name in program.names.items() if x not in program.continuous)
    yield "End"


def _mps(program: Program, rows: list[Row], legend: list[str], sign: int) -> Iterator[str]:
    weights = Counter(program.objective)
    entries = defaultdict(list)
    for i, (terms, _) in enumerate(rows):
        for x, factor in terms.items():
            entries[x].append(f"row_{i} {factor}")

    def columns(continuous: bool) -> Iterator[str]:
        for x, name in program.names.items():
            if (x in program.continuous) == continuous:
                yield from (f"    {name} {entry}" for entry in (f"value {sign * weights[x]}", *entries[x]))

    yield from (f"* {line}" for line in legend)
    yield "NAME contraction FREE"
    if sign > 0:
        yield "OBJSENSE\n    MAX"
    yield "ROWS\n N value"
    yield from (f" L row_{i}" for i in range(len(rows)))
    yield "COLUMNS\n    MARKER 'MARKER' 'INTORG'"
    yield from columns(continuous=False)
    yield "    MARKER 'MARKER' 'INTEND'"
    yield from columns(continuous=True)
    yield "RHS"
    yield from (f"    RHS row_{i} {limit}" for i, (_, limit) in enumerate(rows) if limit)
    yield "BOUNDS"
    for x, (least, most) in enumerate(program.ranges):
        yield f" LO BOUND {program.names[x]} {least}\n UP BOUND {program.names[x]} {most}"
    yield "ENDATA"
