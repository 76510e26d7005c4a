"""Which ends of a layer's lines are one vertex, what it is called, and where ends may have been meant to meet."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import Point
from milp_contract.files.reading.column_names import named_ends
from milp_contract.files.reading.draft import Draft, Label
from milp_contract.files.reading.layers.lines import Ends, Line, Space
from milp_contract.files.reading.numerals import Numeral, plain
from milp_contract.files.wording import MOST_OFFERED, listed

NEAR = 1  # metres, or the units of a plane
EARTH_RADIUS = 6_371_009  # metres
_OF_A_GRAPH = (("source", "target"), ("u", "v"))  # only a program that had a graph writes these


def joined(lines: list[Line], space: Space, draft: Draft) -> tuple[list[Ends], dict[Label, Point], bool]:
    """Each line's ends, where each vertex stands, and whether properties name them. The lines then lose those."""
    tips = [(_junction(line.points[0], space), _junction(line.points[-1], space)) for line in lines]
    if (names := _end_names(lines, draft)) and (ends := _named(lines, names, draft)):
        places, stray = _places(ends, tips)
        shared = len(places) - len(set(places.values()))
        if draft.end_columns or not (stray or (shared and names not in _OF_A_GRAPH)):
            draft.facts.append(f"ends from {shown(names[0])} and {shown(names[1])}")
            if shared:
                draft.notes.append(f"{counted(shared, 'vertex is', 'vertices are')} at another's place, but not joined")
            for line in lines:
                line.values = {key: value for key, value in line.values.items() if key not in names}
            return ends, places, True
        fault = f"{shown(stray[0])} is at several places" if stray else "several are at one place"
        draft.warnings.append(
            f"{shown(names[0])} and {shown(names[1])} were not taken as the vertices, since {fault}: "
            "to join the lines by them, name them with --source and --target"
        )
    number = {tip: v for v, tip in enumerate(dict.fromkeys(tip for pair in tips for tip in pair))}
    draft.facts.append("joined where the lines' ends meet")
    _warn_of_near_misses(lines, tips, space, draft)
    return [(number[a], number[b]) for a, b in tips], {v: tip for tip, v in number.items()}, False


def label_of(value: Any) -> str:
    """As in a table. A GIS turns a column of whole numbers into text, or into 1.0, 2.0 and so on."""
    if isinstance(value, Numeral) and isinstance(number := plain(value), float) and number.is_integer():
        return str(int(number))
    return str(value) if isinstance(value, str) else json.dumps(value)


def tell_components(ends: Iterable[Ends], vertices: Iterable[Label], draft: Draft) -> None:
    graph = nx.empty_graph(vertices)
    graph.add_edges_from(ends)
    sizes = list(map(len, nx.connected_components(graph)))
    if len(sizes) == 1:
        draft.facts.append("1 component")
    else:
        draft.notes.append(f"{len(sizes):,} components, of which the largest has {max(sizes):,} of the vertices")


def _junction(point: Point, space: Space) -> Point:
    return (180.0, point[1]) if point[0] == -180 and space.is_globe else point


def _end_names(lines: list[Line], draft: Draft) -> tuple[str, str] | None:
    names = list(dict.fromkeys(name for line in lines for name in line.values))
    if not draft.end_columns:
        found = next((pair for pair in _OF_A_GRAPH if set(pair) <= set(names)), None)
        return found or ((pair := named_ends(names)) and (names[pair[0]], names[pair[1]]))
    spelling = {name.lower(): name for name in names} | {name: name for name in names}
    first, second = (spelling.get(name) or spelling.get(name.lower()) for name in draft.end_columns)
    if not first or not second or first == second:
        offer = listed(names, MOST_OFFERED) or "none"
        raise InputError(f"--source and --target must name two properties of the lines, which have {offer}")
    return first, second


def _named(lines: list[Line], names: tuple[str, str], draft: Draft) -> list[Ends] | None:
    for line in lines:
        if line.is_part or "" in (line.values.get(name, "") for name in names):
            if not draft.end_columns:
                return None
            fault = "has several lines" if line.is_part else f"lacks {shown(names[0])} or {shown(names[1])}"
            raise InputError(f"features[{line.feature}] {fault}, so --source and --target do not give its ends")
    return [(label_of(line.values[names[0]]), label_of(line.values[names[1]])) for line in lines]


def _places(ends: list[Ends], tips: list[tuple[Point, Point]]) -> tuple[dict[Label, Point], list[Label]]:
    """Where each vertex stands, and those that its lines put at several places. A line may be drawn backwards."""
    possible: dict[Label, set[Point]] = {}
    for pair, points in zip(ends, tips, strict=True):
        for v in pair:
            possible.setdefault(v, set(points)).intersection_update(points)
    places: dict[Label, Point] = {}
    stray = []
    for (u, v), (a, b) in zip(ends, tips, strict=True):
        if (a not in possible[u] or b not in possible[v]) and b in possible[u] and a in possible[v]:
            a, b = b, a
        for vertex, point in (u, a), (v, b):
            if places.setdefault(vertex, point) != point:
                stray.append(vertex)
            possible[vertex] = {places[vertex]}
    return places, stray


def _warn_of_near_misses(lines: list[Line], tips: list[tuple[Point, Point]], space: Space, draft: Draft) -> None:
    junctions = dict.fromkeys(tip for pair in tips for tip in pair)
    if near := _near_misses(list(junctions), {*tips, *((b, a) for a, b in tips)}, space):
        draft.warnings.append(
            f"{len(near):,} ends of lines are within {NEAR} {'m' if space.is_globe else 'unit'} of another but not "
            f"joined to it, as at {near[0]}: snap them in a GIS if they should meet"
        )
    passed = dict.fromkeys(p for line in lines for p in line.points[1:-1] if p not in (line.points[0], line.points[-1]))
    if midway := [point for point in passed if point in junctions]:
        draft.warnings.append(
            f"at {counted(len(midway), 'place')} a line ends in the middle of another and is not joined to it, "
            f"as at {midway[0]}: split the lines there in a GIS if they should meet"
        )


def _near_misses(points: Sequence[Point], adjacent: set[tuple[Point, Point]], space: Space) -> list[Point]:
    import numpy as np
    from scipy.spatial import KDTree

    placed = np.array(points)
    if space.is_globe:
        x, y = np.radians(placed).T
        placed = EARTH_RADIUS * np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
    _, nearest = KDTree(placed).query(placed, k=[2, 3, 4], distance_upper_bound=NEAR)
    return [
        point
        for point, others in zip(points, nearest.tolist(), strict=True)
        if any(other < len(points) and (point, points[other]) not in adjacent for other in others)
    ]
