"""Where a vertex stands and an edge runs, as the readers store it and as the plots and the writers look it up."""

import math
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

Point = tuple[float, float]

WGS_84 = "epsg:4326"  # longitude and latitude, as OSMnx spells it
DEGREE_NAMES = (("lon", "lat"), ("longitude", "latitude"), ("lng", "lat"), ("long", "lat"))


def coordinates(x: Any, y: Any) -> dict[str, Any]:
    """As a vertex's attributes, of which there are none unless both are finite numbers."""
    try:
        return {"x": float(x), "y": float(y)} if math.isfinite(float(x) + float(y)) else {}
    except (TypeError, ValueError, OverflowError):
        return {}


def position(attributes: dict[Any, Any]) -> Point | None:
    """From a vertex's `x` and `y`, or else its `pos`."""
    try:
        x, y = (attributes["x"], attributes["y"]) if "x" in attributes else attributes["pos"]
    except (KeyError, TypeError, ValueError):
        return None
    found = coordinates(x, y)
    return (found["x"], found["y"]) if found else None


def degrees(attributes: dict[Any, Any]) -> Point | None:
    """From attributes that are named as longitude and latitude."""
    lowered = {str(key).lower(): value for key, value in attributes.items()}
    found = (coordinates(lowered.get(x), lowered.get(y)) for x, y in DEGREE_NAMES)
    return next(((point["x"], point["y"]) for point in found if point), None)


def could_be_degrees(points: Iterable[Point]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def known_system(crs: object) -> Any:
    """As a `pyproj.CRS`, or None unless its coordinates stand for places on a globe or a map."""
    import pyproj

    try:
        with warnings.catch_warnings(action="ignore"):  # of the "+init=" that old versions of OSMnx wrote
            system = pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, ValueError, TypeError):
        return None
    return system if system.is_geographic or system.is_projected else None


def in_degrees(points: Sequence[Point], system: Any) -> list[Point] | None:
    """Longitude and latitude on WGS 84, or None if some point has none."""
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(system, WGS_84, always_xy=True)
        converted = list(zip(*transformer.transform([x for x, _ in points], [y for _, y in points]), strict=True))
    except pyproj.exceptions.ProjError:
        return None
    converted = [(x - 360 if 180 < x <= 360 else x, y) for x, y in converted]
    return converted if could_be_degrees(converted) else None


def line_text(line: Sequence[Point]) -> str:
    """As an edge's `geometry`, in WKT."""
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in without_repeats(line))})"


def without_repeats(line: Sequence[Point]) -> list[Point]:
    """Two points at least remain."""
    points = [point for point, _ in groupby(line)]
    return points if len(points) > 1 else [line[0], line[-1]]


def line_between(geometry: object, start: Point, end: Point) -> list[Point]:
    """The points of a LINESTRING from `start` to `end`, whichever way it was drawn. Other geometry gives none."""
    found = re.fullmatch(r"LINESTRING[ Z]*\(([^()]+)\)", str(geometry).strip())
    try:
        line = [(float(x), float(y)) for x, y, *_ in map(str.split, found[1].split(","))] if found else []
    except ValueError:
        return []
    if not all(math.isfinite(x + y) for x, y in line):
        return []
    return line[::-1] if line and math.dist(line[0], start) > math.dist(line[0], end) else line
