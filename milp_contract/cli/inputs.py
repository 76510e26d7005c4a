"""The graph and the problem that a command's flags ask for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from combinatorial.common.errors import InputError

if TYPE_CHECKING:
    from combinatorial.problem.tolerance import Affine
    from milp_contract.files.reading import GraphFile


def pop_reading(flags: dict[str, Any]) -> dict[str, Any]:
    """Take the flags of `options.reading` out of all that a command was given."""
    names = ("format", "source", "target", "weight", "unit", "negative_as_zero", "split_zones", "index")
    return {name: flags.pop(name) for name in names if name in flags}


def read_file(
    path: str, *, weight: str | None = None, unit: bool = False, takes_conditions: bool = False, **keywords: Any
) -> GraphFile:
    """Read a file as the flags of `options.reading` ask, and say on standard error what was read."""
    from milp_contract.files.reading import read

    if unit and weight is not None:
        raise InputError("give --weight or --unit, not both")
    if unit or weight is not None:
        keywords["weight"] = weight  # to `read`, None means unit lengths
    file = read(path, **keywords)
    if file.conditions and not takes_conditions:
        raise InputError(
            f"{path} has conditions ({', '.join(file.conditions)}), which this command cannot honour: "
            "solve, verify, optima, levels and export take them"
        )
    click.echo(file.summary, err=True)
    show_notices(notice for notice in file.notices if notice not in file.summary)
    return file


def show_notices(notices: Iterable[str], file: GraphFile | None = None) -> None:
    """Without those of `file`, which `read_file` has shown."""
    for notice in notices:
        if file is None or notice not in file.notices:
            click.echo(f"notice: {notice}", err=True)


def parameters(file: GraphFile, alpha: str | None, beta: str | None, weak: bool | None) -> tuple[Affine, bool]:
    """The tolerance, and whether the problem is weak. Flags override what the file says."""
    from combinatorial.problem.tolerance import affine_from

    a = file.alpha if alpha is None else alpha
    b = file.beta if beta is None else beta
    if a is None and b is None:
        raise InputError("no tolerance is given: set --alpha, --beta or both")
    return affine_from(a, b), bool(file.weak if weak is None else weak)
