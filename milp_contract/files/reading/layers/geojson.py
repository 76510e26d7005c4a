"""GeoJSON (RFC 7946), also with the `crs` of its earlier version, and as a sequence of features."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import WGS_84, Point, line_text
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, Label
from milp_contract.files.reading.layers.junctions import joined, label_of, tell_components
from milp_contract.files.reading.layers.lines import GEOMETRY, Line, Space, lengths_of
from milp_contract.files.reading.numerals import plain

SUFFIXES = ".geojson .geojsonl .geojsons"

_OTHER_SHAPES = ("Point", "MultiPoint", "Polygon", "MultiPolygon")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "LineString", "MultiLineString", *_OTHER_SHAPES)
_START = re.compile(rf'\s*\{{\s*("\w+"\s*:\s*"[^"]*"\s*,\s*)*?"type"\s*:\s*"({"|".join(_TYPES)})"')
_USUAL_CRS = re.compile(r".*\bCRS:?84h?|(.*\bEPSG\b.*\b)?(4326|4979)", re.IGNORECASE)
_OSMNX_ID = re.compile(r"\((-?\d{1,30}), (-?\d{1,30}), \d+\)")
_LONGEST_CRS = 100  # characters, of a name that may be the usual one


def recognises(source: Source) -> bool:
    """If its keys come in an unusual order, the parser of JSON still finds out."""
    return bool(_START.match(source.text))


def is_layer(document: Any) -> bool:
    if isinstance(document, list):
        return bool(document) and _is(document[0], "Feature")
    if not isinstance(document, dict) or "nodes" in document or "edges" in document:
        return False
    return "features" in document or document.get("type") in (*_TYPES, "Topology")


def gathered(documents: list[Any]) -> list[Any]:
    """Features in a row are one layer."""
    return [documents] if len(documents) > 1 and all(_is(each, "Feature") for each in documents) else documents


def fill(document: Any, draft: Draft) -> None:
    draft.title = "GeoJSON"
    lines, lone, others = _shapes(_features(document))
    if not lines and not lone:
        raise InputError(f"it is GeoJSON with no lines{_listed(others, ', only ')}: save the layer of lines or edges")
    space = Space(_crs(document), [*(point for line in lines for point in line.points), *lone.values()])
    ends, places, are_named = joined(lines, space, draft) if lines else ([], {}, True)
    if are_named:
        places = places | lone
    elif lone:
        others["a Point"] += len(lone)
    for vertex, (x, y) in places.items():
        draft.add_vertex(vertex, 0, {"x": x, "y": y})
    for line, (u, v), length in zip(lines, ends, lengths_of(lines, ends, space, draft) if lines else [], strict=True):
        draft.add_edge(u, v, 0, length, values=line.values | {GEOMETRY: line_text(line.points)})
    if others:
        draft.warnings.append(f"only lines were read, and not{_listed(others, ' ')}")
    tell_components(ends, places, draft)
    draft.attributes = {"crs": space.crs} if space.crs else {}


def _is(value: Any, kind: str) -> bool:
    return isinstance(value, dict) and value.get("type") == kind


def _listed(counts: Counter[str], start: str) -> str:
    return start + ", ".join(f"{counted(n, 'feature')} with {kind}" for kind, n in counts.items()) if counts else ""


def _features(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    if _is(document, "Topology"):
        raise InputError("it is TopoJSON, which this program does not read: save it as GeoJSON")
    if "geometryType" in document or "spatialReference" in document:
        raise InputError("it is Esri's JSON, which this program does not read: save it as GeoJSON")
    if "features" not in document and not _is(document, "FeatureCollection"):
        return [document if _is(document, "Feature") else {GEOMETRY: document}]
    if not isinstance(features := document.get("features"), list):
        raise InputError(f'"features" must be a list, not {shown(plain(features))}')
    if any(
        isinstance(part, dict) and part.get("exceededTransferLimit") for part in (document, document.get("properties"))
    ):
        raise InputError('its server sent only a part of the layer ("exceededTransferLimit"): download all of it')
    return features


def _crs(document: Any) -> str | None:
    if not isinstance(document, dict) or (crs := document.get("crs")) is None:
        return None
    if isinstance(crs, dict) and isinstance(properties := crs.get("properties"), dict):
        crs = f"EPSG:{properties['code']}" if "code" in properties else properties.get("name", properties.get("href"))
    return WGS_84 if len(name := str(crs)) < _LONGEST_CRS and _USUAL_CRS.fullmatch(name) else name


def _shapes(features: list[Any]) -> tuple[list[Line], dict[Label, Point], Counter[str]]:
    """The lines; the points that are lone vertices, as we write them; and a count of what else there is."""
    lines, lone, others = [], dict[Label, Point](), Counter[str]()
    for place, feature in enumerate(features):
        try:
            if not isinstance(feature, dict) or GEOMETRY not in feature:
                raise InputError('a feature must be an object with a "geometry"')
            geometry, properties = feature[GEOMETRY], feature.get("properties") or {}
            if not isinstance(properties, dict):
                raise InputError(f'"properties" must be an object, not {shown(plain(properties))}')
            if _is(geometry, "Point") and properties.get("source") is not None and properties.get("target", 0) is None:
                lone[label_of(properties["source"])] = _point(feature[GEOMETRY].get("coordinates"))
                continue
            parts = _uncut(list(_parts(geometry, others)))
        except InputError as error:
            raise InputError(f"features[{place}]: {error}") from None
        values = {key: value for key, value in properties.items() if value is not None}
        if found := _OSMNX_ID.fullmatch(str(feature.get("id"))):  # `to_json` puts the index of its table there
            values = {"u": int(found[1]), "v": int(found[2])} | values
        lines += [Line(place, points, dict(values), len(parts) > 1) for points in parts]
    return lines, lone, others


def _parts(geometry: Any, others: Counter[str]) -> Iterator[list[Point]]:
    if geometry is not None and not (isinstance(geometry, dict) and geometry.get("type") in _TYPES[2:]):
        kind = geometry.get("type") if isinstance(geometry, dict) else geometry
        raise InputError(f"{shown(plain(kind))} is no geometry of GeoJSON")
    if geometry is not None and geometry["type"] == "GeometryCollection":
        for inner in _list(geometry.get("geometries"), '"geometries"'):
            yield from _parts(inner, others)
    elif geometry is None or geometry.get("coordinates") == []:
        others["no geometry"] += 1
    elif geometry["type"] in _OTHER_SHAPES:
        others[f"a {geometry['type']}"] += 1
    else:
        given = _list(geometry.get("coordinates"), '"coordinates"')
        for line in [given] if _is(geometry, "LineString") else given:
            if len(points := list(map(_point, _list(line, "a line")))) < 2:
                raise InputError("a line needs two or more positions")
            yield points


def _uncut(parts: list[list[Point]]) -> list[list[Point]]:
    """A line that crosses the antimeridian is stored in two parts."""
    whole = parts[:1]
    for part in parts[1:]:
        x, y = whole[-1][-1]
        if abs(x) == 180 and part[0] in ((x, y), (-x, y)):
            whole[-1] += part
        else:
            whole.append(part)
    return whole


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, not {shown(plain(value))}")
    return value


def _point(position: Any) -> Point:
    """Without its height."""
    try:
        x, y, *_ = position
        if isinstance(position, list) and all(
            math.isfinite(float(each)) and not isinstance(each, bool) for each in (x, y)
        ):
            return float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"a position must be two or three finite numbers, not {shown(plain(position))}")
