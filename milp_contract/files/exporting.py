"""The `distance` model of a whole graph, as an LP or MPS file for any other solver.

The files are written here because the libraries' writers round coefficients to 12 or 15 digits.
"""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import networkx as nx

from combinatorial.errors import InputError
from combinatorial.labelled import Labelled, Weight, from_graph
from combinatorial.rationals import spelled
from combinatorial.tolerance import chosen_tolerance
from milp_contract.core.atomic import check_writable, write_text
from milp_contract.core.budget import Budget
from milp_contract.core.program import Program, Row
from milp_contract.engines import ABILITIES
from milp_contract.files.writing.paths import checked_suffix
from milp_contract.models.distance import whole_program

EXACT = 10**200  # solvers read no longer numbers; below it nothing is rounded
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
    minimise: bool = False,
) -> tuple[str, ...]:
    """Write the `distance` model to a .lp or .mps file, with exact integer coefficients. Returns any warnings.

    With `minimise`, the model minimises the negated value, which every reader of MPS understands.
    """
    writer = _lp if check_model_path(path) == ".lp" else _mps
    check_writable(path)
    function = chosen_tolerance(alpha, beta, tolerance)
    labelled = from_graph(graph, function, weak=weak, weight=weight, objective=objective)
    if sum(labelled.instance.lengths) >= EXACT:
        raise InputError("as integers the lengths have over 200 digits, which no solver reads: round them")
    program, free = whole_program(labelled.instance, EXACT, Budget())
    program.ranges[fixed := program.binary("saved_at_length_zero")] = (free, free)
    program.objective.append(fixed)
    rows = [row for row in program.snapshot().linear_rows() if row[0]]
    write_text(path, "\n".join(writer(program, rows, _legend(labelled, minimise), -1 if minimise else 1)) + "\n")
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
    return [
        f"Distance-preserving contraction: the objective is {number} of {labelled.instance.objective} saved.",
        f"contract_u_v is 1 if the edge is contracted. Distances count units of {spelled(labelled.unit)[:150]}.",
        "Edges of length zero are contracted already; such a cluster goes by its first vertex. The vertices:",
        *(f"{v} = {ascii(label)[:150]}" for v, label in enumerate(labelled.labels)),
    ]


def _lp(program: Program, rows: list[Row], legend: list[str], sign: int) -> Iterator[str]:
    def total(terms: dict[int, int]) -> str:
        words = [f"{factor:+} {program.names[x]}" for x, factor in terms.items()]
        return "\n   ".join(" ".join(words[i : i + 4]) for i in range(0, len(words), 4))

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
