"""Where a vertex stands, as the readers store it and as the plots and the writer for OSMnx look it up."""

import math
from typing import Any

Point = tuple[float, float]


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
