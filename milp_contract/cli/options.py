"""Flags that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click

from combinatorial.errors import InputError
from milp_contract.core.choices import ENGINES

if TYPE_CHECKING:
    from combinatorial.tolerance import Affine
    from milp_contract.files.formats import GraphFile

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


reading = together(
    click.option("--format", "format", metavar="NAME", help="The file's format, if it is not recognised."),
    click.option("--source", metavar="COLUMN", help="A table's column with one end of each edge: a name, or 1, 2, ..."),
    click.option("--target", metavar="COLUMN", help="The column with the other end."),
    click.option("--weight", metavar="NAME", help="The column or attribute that holds the length."),
    click.option("--unit", is_flag=True, help="Give every edge length 1."),
    click.option("--negative-as-zero", is_flag=True, help="Read negative lengths as 0."),
    click.option("--index", type=click.IntRange(min=0), metavar="K", help="Which graph of several, from 0."),
)
alpha = click.option("--alpha", metavar="A", help="A distance d may shrink to d/A - B. At least 1, such as 5/4.")
beta = click.option("--beta", metavar="B", help="The additive part of the tolerance, at least 0.")
weak = click.option("--weak/--no-weak", default=None, help="Exempt the pairs of vertices that are merged.")
tolerance = together(alpha, beta, weak)
objective = click.option(
    "--objective", type=click.Choice(["edges", "vertices"]), default="edges", show_default=True, help="What to save."
)
engine = click.option(
    "--engine", type=click.Choice(ENGINES), default="cpsat", show_default=True, help="The integer programming solver."
)


def pop_reading(flags: dict[str, Any]) -> dict[str, Any]:
    """Take the `reading` flags out of all that a command was given."""
    names = ("format", "source", "target", "weight", "unit", "negative_as_zero", "index")
    return {name: flags.pop(name) for name in names}


def read_file(path: str, *, weight: str | None, unit: bool, **options: Any) -> GraphFile:
    """Read a file as the `reading` flags ask, and say on standard error what was read."""
    from milp_contract.files.formats import read

    if unit and weight is not None:
        raise InputError("give --weight or --unit, not both")
    file = read(path, weight=None if unit else ... if weight is None else weight, **options)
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
    from combinatorial.tolerance import Affine

    a, b = file.alpha if alpha is None else alpha, file.beta if beta is None else beta
    if a is None and b is None:
        raise InputError("no tolerance is given: set --alpha, --beta or both")
    return Affine(1 if a is None else a, 0 if b is None else b), bool(file.weak if weak is None else weak)
