"""The conditions that a command's flags, its file and an earlier result ask for."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import click

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.conditions import KINDS
from milp_contract.cli import claims, inputs, options

if TYPE_CHECKING:
    from milp_contract.files.reading import GraphFile
    from milp_contract.files.reading.vertex_lists import Names

flags = options.together(
    click.option(
        "--keep",
        multiple=True,
        metavar="VERTICES",
        help="Leave each of these vertices alone: a,b,c or a file that lists them. May be repeated, like the next two.",
    ),
    click.option(
        "--apart",
        multiple=True,
        metavar="GROUP",
        help="Merge no two of these: a,b,c, or a file with one group in a column or a group in each row.",
    ),
    click.option("--merge", multiple=True, metavar="EDGE", help="Merge its ends: a,b, or a file with one in each row."),
    click.option(
        "--keep-zones", is_flag=True, help="Leave the zones of a TNTP file alone, or the ends that they are split into."
    ),
)


def pop_flags(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: settings.pop(name) for name in (*KINDS, "keep_zones")}


def files_in(given: dict[str, Any]) -> dict[str, str]:
    """Those that an output must not overwrite, with their roles."""
    return {text: f"the file that --{kind} reads" for kind in KINDS for text in given[kind] if os.path.isfile(text)}


def chosen(given: dict[str, Any], file: GraphFile, claim: claims.Claim | None = None) -> dict[str, list[Any]]:
    """Each kind comes from the flags, or else the file, or else the result."""
    from milp_contract.files.reading.vertex_lists import Names

    names = Names(file.graph if any(given[kind] for kind in KINDS) else ())
    flagged = {
        kind: [item for text in given[kind] for item in _items(kind, text, names)] for kind in KINDS if given[kind]
    }
    if given["keep_zones"]:
        if not file.zones:
            raise InputError("--keep-zones needs a TNTP file with a <NUMBER OF ZONES>: list the vertices with --keep")
        flagged["keep"] = [*flagged.get("keep", ()), *file.zones]
    claimed = claims.claimed_conditions(claim or {}, file.graph)
    conditions, notices = claimed | file.conditions | flagged, []
    for kind, some in conditions.items():
        for source, others in ("the file", file.conditions), ("the result", claimed):
            if kind in others and _as_set(kind, others[kind]) != _as_set(kind, some):
                notices.append(f"{kind} in {source} is replaced by another")
        if kind not in flagged:
            notices.append(f"{kind} is taken from {'the file' if kind in file.conditions else 'the result'}")
    inputs.show_notices(notices)
    return conditions


def _as_set(kind: str, items: Iterable[Any]) -> set[Any]:
    return set(items if kind == "keep" else map(frozenset, items))


def _items(kind: str, text: str, names: Names) -> list[Any]:
    """What one flag adds: vertices, groups or edges. An empty one adds none."""
    try:
        rows = _rows(kind, text, names) if text else []
        if kind == "keep":
            return [vertex for row in rows for vertex in row]
        for row in rows:
            if kind == "merge" and len(row) != 2:
                raise InputError(f"an edge is two vertices, such as a,b, not {shown(row)}")
            if len(set(row)) < 2:
                raise InputError(f"it takes two or more different vertices, such as a,b, not {shown(row)}")
        return [tuple(row) for row in rows]
    except InputError as error:
        raise InputError(f"--{kind}: {error}") from None


def _rows(kind: str, text: str, names: Names) -> list[list[Hashable]]:
    from milp_contract.files.reading.vertex_lists import read_vertices

    cells = names.cells(text) if "\n" not in text else text.splitlines()
    are_vertices = bool(cells) and all(map(names.matches, cells))
    if not os.path.exists(text) or os.path.isdir(text):
        if len(cells) < 2 and not are_vertices:
            raise InputError(f"{shown(text)} is neither a vertex of the graph nor a file")
        return [[names.vertex(cell) for cell in cells]]
    if are_vertices:
        raise InputError(
            f"{shown(text)} names both a file and vertices: write ./{text} for the file, or {text}, for them"
        )
    rows, heading, others = read_vertices(text, names, may_skip_columns=kind != "apart")  # one might name the groups
    if heading:
        ignored = f", and {', '.join(map(shown, others))} ignored" if others else ""
        inputs.show_notices([f"{text}: {', '.join(map(shown, heading))} is taken for a heading{ignored}"])
    if kind == "keep" and len(rows) + bool(heading) > 1 and max(map(len, rows)) > 1:
        raise InputError(f"{text} has several rows and columns: give it one column, with the vertices alone")
    return [[row[0] for row in rows]] if kind == "apart" and max(map(len, rows)) == 1 else rows
