"""Which family each instance of a study belongs to."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from combinatorial.common.errors import InputError, shown
from milp_contract.experiments.harness.cases import Given
from milp_contract.experiments.harness.settings import listed

Families = Mapping[str, str | Iterable[str]]


def families_of(instances: list[Given], asked: Families | None) -> dict[str, str]:
    """By the instance's name. An instance that no pattern matches has its default family."""
    if asked is not None and not isinstance(asked, Mapping):
        raise InputError(f"families must be a dict from a family's name to its instances, not {shown(asked)}")
    chosen: dict[str, str] = {}
    for family, patterns in (asked or {}).items():
        for pattern in map(str, listed(patterns)):
            if not (members := [each.name for each in instances if _matches(each.name, pattern)]):
                raise InputError(f"no instance matches {shown(pattern)}, of the family {shown(family)}")
            for name in members:
                if chosen.setdefault(name, str(family)) != str(family):
                    raise InputError(f"{name} is in two families, {shown(chosen[name])} and {shown(family)}")
    return _by_default(instances) | chosen


def _matches(name: str, pattern: str) -> bool:
    return any(
        text == pattern or fnmatchcase(text, pattern) for text in (name, os.path.normpath(name), Path(name).name)
    )


def _by_default(instances: list[Given]) -> dict[str, str]:
    folders = {each.name: Path(os.path.abspath(each.name)).parent for each in instances if os.path.isfile(each.name)}
    families = {each.name: _before_digits(each.title if each.name in folders else each.name) for each in instances}
    if len(set(folders.values())) > 1:
        top = os.path.commonpath(list(folders.values()))
        families |= {
            name: Path(*folder.relative_to(top).parts or [folder.name]).as_posix() for name, folder in folders.items()
        }
    return families


def _before_digits(name: str) -> str:
    return re.split(r"\d", name)[0].rstrip(" -_.(") or "other"
