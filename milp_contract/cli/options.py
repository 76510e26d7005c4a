"""Flags that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from milp_contract.runtime.choices import ENGINES, METHODS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

OBJECTIVES = click.Choice(["edges", "vertices"])
FILE_HELP = (
    "FILE may be CSV, an edge list, GraphML, GML, DIMACS, TNTP, Newick, GeoJSON, an instance file as `generate` "
    'writes it, and more. It may be gzipped, and "-" is standard input.'
)


def together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


file_format = click.option(
    "--format",
    metavar="NAME",
    help="The file's format, such as csv, edgelist or matrix.  [default: told from the file]",
)
index = click.option("--index", type=click.IntRange(min=0), metavar="K", help="Which graph of several, from 0.")
unit = click.option("--unit", is_flag=True, help="Give every edge length 1.")
reading_without_lengths = together(
    file_format,
    click.option("--source", metavar="COLUMN", help="A table's column with one end of each edge: a name, or 1, 2, ..."),
    click.option("--target", metavar="COLUMN", help="The column with the other end."),
    click.option(
        "--split-zones",
        is_flag=True,
        help="Give each connector of a TNTP zone an end of its own, so that no route passes through a zone.",
    ),
    index,
)
reading = together(
    reading_without_lengths,
    click.option(
        "--weight",
        metavar="NAME",
        help="The column or attribute that holds the length.  [default: told from the file]",
    ),
    unit,
    click.option("--negative-as-zero", is_flag=True, help="Read negative lengths as 0, where they would be an error."),
)

writing = together(
    click.option(
        "--for",
        "tool",
        type=click.Choice(["osmnx"], case_sensitive=False),
        help="Write the graph as GraphML that OSMnx can load.",
    ),
    click.option(
        "--crs",
        metavar="SYSTEM",
        help="What the coordinates are in, such as EPSG:32632, for GeoJSON and OSMnx.  [default: the file's]",
    ),
)

weak = click.option(
    "--weak/--no-weak",
    default=None,
    help="The weak problem: pairs of vertices that are merged are exempt from the tolerance.",
)
tolerance = together(
    click.option(
        "--alpha", metavar="A", help="A distance d may shrink to d/A - B. A is at least 1, such as 1.1 or 5/4."
    ),
    click.option("--beta", metavar="B", help="B is at least 0, and in the units of the lengths."),
    weak,
)
objective = click.option(
    "--objective", type=OBJECTIVES, default="edges", show_default=True, help="What to save as many of as possible."
)

engine = click.option(
    "--engine", type=click.Choice(ENGINES), default="cpsat", show_default=True, help="The integer programming solver."
)
time_limit = click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    help="Stop after this long, with the best answer and a proved bound.  [default: none]",
)
workers = click.option("--workers", type=int, metavar="N", help="Solver threads.  [default: one for each core]")
solving = together(
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default="auto",
        show_default=True,
        help="auto picks an exact method. combinatorial is for trees and unit cycles, and exhaustive for tiny graphs. "
        "greedy and search are fast, and promise no optimum.",
    ),
    engine,
    time_limit,
    workers,
    click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="Seed of the random choices."),
)

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the text.")
