"""The lines of a layer, and their lengths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.rationals import Rational, as_float, exact
from milp_contract.files import coordinates
from milp_contract.files.coordinates import Point
from milp_contract.files.reading.columns import SAMPLE
from milp_contract.files.reading.draft import Draft, Label, Values
from milp_contract.files.reading.lengths import choose_length
from milp_contract.files.wording import MOST_OFFERED, listed

Ends = tuple[Label, Label]

GEOMETRY = "geometry"  # as --weight, it asks for the lines to be measured
STEPS_PER_UNIT = 1000  # measured lengths are rounded, so that every machine reads the same graph
MOST_STRETCH = 0.01  # of a projection, beyond which its lengths get a notice
_MEASURE = f"--weight {GEOMETRY} (in Python, weight='{GEOMETRY}') measures the lines"


@dataclass
class Line:
    feature: int  # its place in the file, from 0
    points: list[Point]
    values: Values  # its feature's properties, without the empty ones
    is_part: bool = False  # one of several in its feature


class Space:
    """What the coordinates of a layer mean. RFC 7946 has only longitude and latitude, but GDAL names other systems."""

    def __init__(self, crs: str | None, points: Sequence[Point]) -> None:
        is_in_range = coordinates.could_be_degrees(points)
        self.crs = coordinates.WGS_84 if crs is None and is_in_range else crs
        self.is_usual = self.crs == coordinates.WGS_84 and is_in_range
        self.is_swapped = crs is None and all(abs(x) <= 90 < abs(y) <= 180 for x, y in points)
        self.is_off_the_globe = not all(abs(x) <= 360 and abs(y) <= 90 for x, y in points)

    @cached_property
    def system(self) -> Any:
        return None if self.crs is None else coordinates.known_system(self.crs)

    @cached_property
    def is_globe(self) -> bool:
        return self.is_usual or bool(self.system and self.system.axis_info[0].unit_name.lower() == "degree")


def lengths_of(lines: list[Line], ends: list[Ends], space: Space, draft: Draft) -> Sequence[Rational | None]:
    """From a property by the usual rule, which the lines then lose, or else from their geometry."""
    samples: dict[str, list[str]] = {name: [] for line in lines for name in line.values}
    for line in lines:
        for key, value in line.values.items():
            if len(samples[key]) < SAMPLE:
                samples[key].append(value if isinstance(value, str) else shown(value))
    trial = replace(draft, facts=[], notes=[], warnings=[])  # it would announce unit lengths where we measure
    name = None if draft.weight == GEOMETRY else choose_length(samples, trial)
    draft.has_lengths, draft.length_name = draft.weight is not None, name
    if name is None and draft.has_lengths:
        if samples and draft.weight is ...:
            draft.facts.append(f"no length among {listed(samples, MOST_OFFERED)}")
        return _measured(lines, space, draft)
    draft.facts += trial.facts
    draft.notes += trial.notes
    draft.warnings += trial.warnings
    if name is None:
        return [None] * len(lines)
    lengths = [_given(*edge, name, draft.negative_as_zero) for edge in zip(lines, ends, strict=True)]
    if space.is_globe and _are_in_degrees(lengths[:SAMPLE], lines[:SAMPLE]):
        draft.warnings.append(f"{shown(name)} is in degrees, which are shorter east to west: {_MEASURE} in metres")
    elif draft.weight is ... and len(lines) > 1 and len(set(lengths)) == 1:  # to Leaflet, weight is a line's width
        draft.warnings.append(f"{shown(name)} is the same for every line, so it may not be the length: {_MEASURE}")
    return lengths


def _given(line: Line, ends: Ends, name: str, may_be_negative: bool) -> Rational:
    what = f"features[{line.feature}], edge ({', '.join(str(end)[:60] for end in ends)}): its {shown(name)}"
    if (value := line.values.pop(name, "")) == "":
        raise InputError(f"{what} is missing or empty: give every line one, or {_MEASURE}")
    if line.is_part:
        raise InputError(f"{what} is for several lines together: split it into single parts, or {_MEASURE}")
    if (length := exact(value, what)) < 0 and not may_be_negative:
        raise InputError(f"{what} is negative: {shown(value)}. --negative-as-zero reads it as 0, and {_MEASURE}")
    return length


def _are_in_degrees(lengths: list[Rational], lines: list[Line]) -> bool:
    """As GeoPandas and ArcGIS measure a layer that is not projected."""
    flat = [_flat_length(line.points) for line in lines]
    is_drawn = all(x % 1 == y % 1 == 0 for line in lines for x, y in line.points)
    return not is_drawn and all(math.isclose(as_float(a), b, rel_tol=0.01) for a, b in zip(lengths, flat, strict=True))


def _measured(lines: list[Line], space: Space, draft: Draft) -> list[Rational]:
    if space.is_swapped:
        raise InputError("its positions look like latitude and then longitude, but GeoJSON has the longitude first")
    if space.is_globe and space.is_off_the_globe:
        raise InputError(f"its crs, {shown(space.crs)}, is in degrees, but its coordinates are not: mend the crs")
    if space.is_globe:
        lengths = _ground_lengths([line.points for line in lines])
        draft.notes.append("lengths were measured along the lines, in metres")
    else:
        lengths = [_flat_length(line.points) for line in lines]
        unit = f" ({space.system.axis_info[0].unit_name})" if space.system else ""
        draft.notes.append(f"lengths were measured along the lines, in the units of the coordinates{unit}")
        _question_the_plane(lines[:: len(lines) // SAMPLE + 1], space, draft)
    for line, length in zip(lines, lengths, strict=True):
        if not math.isfinite(length * STEPS_PER_UNIT):
            raise InputError(f"features[{line.feature}]: its coordinates are too large to measure")
    return [Fraction(round(length * STEPS_PER_UNIT), STEPS_PER_UNIT) for length in lengths]


def _question_the_plane(lines: list[Line], space: Space, draft: Draft) -> None:
    if space.system is None:
        cause = "its coordinates are not longitude and latitude" if space.crs is None else "its crs is not known"
        draft.warnings.append(f"{cause}, so they were taken as points in a plane")
        return
    chords = [(line.points[0], line.points[-1]) for line in lines]
    points = coordinates.in_degrees(list(chain.from_iterable(chords)), space.system) or []
    if on_the_ground := sum(_ground_lengths(list(zip(points[::2], points[1::2], strict=True)))):
        stretch = sum(map(_flat_length, chords)) * space.system.axis_info[0].unit_conversion_factor / on_the_ground
        if abs(stretch - 1) > MOST_STRETCH:
            draft.warnings.append(
                f"lengths in {shown(space.system.name)} are {stretch:.2f} times those on the ground here: "
                "save the layer in EPSG:4326 to have true metres"
            )


def _flat_length(points: Sequence[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(points))


def _ground_lengths(lines: Sequence[Sequence[Point]]) -> list[float]:
    """In metres, along geodesics of the ellipsoid WGS 84."""
    from pyproj import Geod

    globe = Geod(ellps="WGS84")
    return [globe.line_length([x for x, _ in points], [y for _, y in points]) for points in lines]
