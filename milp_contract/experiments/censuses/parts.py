"""The sum of censuses that were stored as JSON, such as those of the parts into which geng splits its graphs."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.tolerance import Affine
from milp_contract.experiments.censuses.outcome import VERSION, Census
from milp_contract.experiments.censuses.rows import OUTCOMES, CensusRow, Fault, added_up
from milp_contract.files.reading.decoding import load, naming

_GRAPH = re.compile(r":?[?-~]+")


def sum_of(paths: Sequence[str]) -> Census:
    whole = None
    for path in paths:
        with naming(path):
            part = _census(_document(load(path).text))
            whole = whole + part if whole else part
    assert whole
    return whole


def _document(text: str) -> dict[str, Any]:
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON, as `census --json` prints it: {error}") from None
    if not isinstance(stored, dict) or not {"graphs", "rows"} <= stored.keys():
        raise InputError('it is not a census, which is a JSON object with "graphs" and "rows"')
    if (version := _entry(stored, "version", int)) != VERSION:
        raise InputError(f"it has version {version}, and this release reads {VERSION}")
    return stored


def _census(stored: dict[str, Any]) -> Census:
    tolerance = Affine(_entry(stored, "alpha", str), _entry(stored, "beta", str))
    problem = Problem(tolerance, _entry(stored, "weak", bool), _entry(stored, "objective", str))
    algorithm = _entry(stored, "algorithm", str) if "algorithm" in stored else None
    census = Census(
        rows=added_up(_row(row, bool(algorithm)) for row in _entry(stored, "rows", list)),
        connected=_entry(stored, "connected", int),
        partial=_entry(stored, "partial", bool),
        alpha=tolerance.alpha,
        beta=tolerance.beta,
        weak=problem.weak,
        objective=problem.objective,
        algorithm=algorithm,
        fault=_fault(stored["fault"]) if stored.get("fault") else None,
        notices=tuple(map(str, _entry(stored, "notices", list))),
        _fingerprint=stored.get("fingerprint"),
    )
    if census.graphs != (declared := _entry(stored, "graphs", int)):
        raise InputError(f"it declares {declared:,} graphs, but its rows count {census.graphs:,}")
    if algorithm and bool(census.fault) != any(row.outcome != "optimal" for row in census.rows):
        raise InputError('its "fault" does not agree with its rows')
    return census


def _row(stored: Any, has_algorithm: bool) -> CensusRow:
    vertices, edges, value, count = (_entry(stored, key, int) for key in ("vertices", "edges", "value", "count"))
    outcome = _outcome(stored) if has_algorithm else None
    found = _entry(stored, "found", int) if outcome in ("optimal", "short") else None
    return CensusRow(vertices, edges, value, count, _example(stored), found, outcome)


def _fault(stored: Any) -> Fault:
    return Fault(_entry(stored, "line", int), _example(stored), _outcome(stored), _entry(stored, "reason", str))


def _outcome(stored: Any) -> str:
    if (outcome := _entry(stored, "outcome", str)) not in OUTCOMES:
        raise InputError(f"{shown(outcome)} is no outcome of an algorithm")
    return outcome


def _example(stored: Any) -> str:
    if not _GRAPH.fullmatch(example := _entry(stored, "example", str)):
        raise InputError(f"the example {shown(example)} is not graph6")
    return example


def _entry(stored: Any, key: str, kind: type) -> Any:
    if not isinstance(stored, dict) or key not in stored:
        raise InputError(f'"{key}" is missing from {shown(stored)}')
    if type(value := stored[key]) is not kind or (isinstance(value, int) and value < 0):
        raise InputError(f'"{key}" cannot be {shown(value)}')
    return value
