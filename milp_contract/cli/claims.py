"""RESULT_JSON, as it is written and read. It is a claim until its edges have been verified."""

from __future__ import annotations

import json
import sys
import unicodedata
from collections.abc import Collection, Hashable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.conditions import KINDS
from combinatorial.problem.rationals import exact, spelled

if TYPE_CHECKING:
    from combinatorial.problem.labelled import Labelled
    from milp_contract.files.reading import GraphFile
    from milp_contract.result import Result

Claim = dict[str, Any]

JSON_VERSION, WITH_CONDITIONS = 1, 2
# A result stands in for a group of flags only if none of them is given.
READING_GROUPS = (("weight", "unit"), ("index",), ("source", "target"), ("negative_as_zero",), ("split_zones",))

_KINDS = {
    "weak": bool,
    "unit": bool,
    "weight": str,
    "objective": str,
    "index": int,
    "contracted": list,
    "source_column": str,
    "target_column": str,
    "negative_as_zero": bool,
    "split_zones": bool,
}
_KIND_NAMES = {bool: "true or false", str: "text", int: "a whole number", list: "a list of pairs of vertices"}


def read_claim(path: str, graph_path: str) -> Claim:
    """The result's keys that are not null, checked, with exact numbers."""
    if path == graph_path == "-":
        raise InputError("only one of FILE and RESULT_JSON can be standard input")
    name = "the result" if path == "-" else path
    claim = _load(path, name)
    if not isinstance(claim, dict) or claim.get("contracted") is None:
        raise InputError(f'{name} must be a JSON object with the edges under "contracted", as from solve --json')
    return _checked({key: value for key, value in claim.items() if value is not None}, name)


def _load(path: str, name: str) -> Any:
    if path == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    try:
        content = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
        if not content and path != "-":
            raise ValueError("it is empty; a shell empties the file after > before the command can read it")
        return json.loads(content, parse_float=Decimal)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{name} is not JSON, as `solve --json` prints it: {error}") from None


def _checked(claim: Claim, name: str) -> Claim:
    from combinatorial.problem.definition import OBJECTIVES

    version = claim.get("version", JSON_VERSION)
    if isinstance(version, bool) or version not in (JSON_VERSION, WITH_CONDITIONS, "1", "2"):
        raise InputError(f"{name} has version {shown(version)}, and only versions 1 and 2 are known")
    for kind in KINDS:
        if int(version) < WITH_CONDITIONS:  # another program may mean something else by it
            claim.pop(kind, None)
        elif type(some := claim.get(kind, [])) is not list or (kind != "keep" and set(map(type, some)) - {list}):
            raise InputError(f'{name}: "{kind}" must be a list{" of lists" * (kind != "keep")}, not {shown(some)}')
    for key, expected in _KINDS.items():
        if key in claim and type(claim[key]) is not expected:
            raise InputError(f'{name}: "{key}" must be {_KIND_NAMES[expected]}, not {shown(claim[key])}')
    if claim.get("objective", "edges") not in OBJECTIVES:
        raise InputError(f'{name}: "objective" must be {" or ".join(OBJECTIVES)}, not {shown(claim["objective"])}')
    for key in ("vertices", "edges"):  # another program may list them
        if type(claim.get(key)) is not int:
            claim.pop(key, None)
    return claim | {key: exact(claim[key], f'{name}: "{key}"') for key in ("alpha", "beta", "value") if key in claim}


def reading_flags(claim: Claim, flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that say how to read the graph, with the result's where none is given."""
    flags = dict(flags)
    for group in READING_GROUPS:
        if all(flags[flag] is None or flags[flag] is False for flag in group):
            flags |= {flag: claim[key] for flag in group if (key := json_key(flag)) in claim}
    return flags


def reading_keys(flags: dict[str, Any]) -> dict[str, Any]:
    """The same flags, for a result's JSON."""
    return {json_key(flag): flags[flag] for group in READING_GROUPS for flag in group}


def json_key(flag: str) -> str:
    """Another program's result may well have a "source" of its own."""
    return f"{flag}_column" if flag in ("source", "target") else flag


def completed(file: GraphFile, claim: Claim) -> GraphFile:
    """The file, with the result's parameters where it has none."""
    missing = [key for key in ("alpha", "beta", "weak") if key in claim and getattr(file, key) is None]
    return replace(file, **{key: claim[key] for key in missing})


def claimed_pairs(claim: Claim, labels: Collection[Hashable]) -> list[tuple[Hashable, ...]]:
    """The pairs in the graph's own labels."""
    for pair in claim["contracted"]:
        if not isinstance(pair, list) or len(pair) < 2:
            raise InputError(f'"contracted" must hold pairs of vertices, and holds {shown(pair)}')
    return _in_labels([pair[:2] for pair in claim["contracted"]], labels, "contracts")


def claimed_conditions(claim: Claim, labels: Collection[Hashable]) -> dict[str, list[Any]]:
    conditions: dict[str, list[Any]] = {}
    if claim.get("keep"):
        conditions["keep"] = list(_in_labels([claim["keep"]], labels, "keeps")[0])
    for kind, verb in ("apart", "keeps apart"), ("merge", "merges"):
        if claim.get(kind):
            conditions[kind] = _in_labels(claim[kind], labels, verb)
    return conditions


def problem_keys(labelled: Labelled) -> dict[str, Any]:
    """What was asked, for a command's JSON. It begins with the version, which is 2 if there are conditions."""
    problem, conditions = labelled.instance.problem, labelled.conditions()
    assert problem.affine
    keys: dict[str, Any] = {
        "version": WITH_CONDITIONS if conditions else JSON_VERSION,
        "alpha": spelled(problem.affine.alpha),
    }
    keys |= {"beta": spelled(labelled.length(problem.affine.beta)), "weak": problem.weak}
    return keys | {"objective": problem.objective} | conditions


def _in_labels(lists: list[list[Any]], labels: Collection[Hashable], verb: str) -> list[tuple[Hashable, ...]]:
    """7 and "7" name one vertex, unless the graph has both."""
    vertex: dict[Any, Hashable] = {_as_text(label): label for label in labels} | {label: label for label in labels}
    found = []
    for some in lists:
        names = [name if type(name) in (int, str) and name in vertex else _as_text(name) for name in some]
        for name in names:
            if name not in vertex:
                raise InputError(f"the result {verb} {shown(some)}, but the graph has no vertex {shown(name)}")
        found.append(tuple(vertex[name] for name in names))
    return found


def _as_text(end: Any) -> str:
    """With accents composed, since editors differ in how they store them."""
    return unicodedata.normalize("NFC", str(tuple(end) if isinstance(end, list) else end))


def parameter_text(value: Any) -> str:
    """A parameter or a count, for a notice."""
    return json.dumps(value) if isinstance(value, bool | str) else spelled(value)


def result_json(result: Result, reading: dict[str, Any], interrupted: bool) -> str:
    from milp_contract.result import contraction_of

    contraction = contraction_of(result)
    instance, (vertices_after, edges_after) = contraction.instance, contraction.sizes_after()
    answer = {
        "version": JSON_VERSION,
        "status": result.status,
        "value": result.value,
        "bound": result.bound,
        **problem_keys(contraction.labelled),
        **reading,
        "vertices": instance.n,
        "edges": instance.m,
        "vertices_after": vertices_after,
        "edges_after": edges_after,
        "method": result.method,
        "engine": result.engine,
        "seconds": round(result.seconds, 6),
        "interrupted": interrupted,
        "confirmed": result.confirmed,
        "confirmed_by": result.confirmed_by,
        "notices": result.notices,
        "contracted": result.edges,
    }
    return json.dumps(answer, default=str)
