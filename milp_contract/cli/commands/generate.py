"""`milp-contract generate`: write one of the paper's gadgets, or a graph of a usual family, as an instance file."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, NamedTuple

import click

import combinatorial  # its submodules load on first use
from combinatorial.common.counts import counted
from combinatorial.common.errors import InputError
from milp_contract.cli import inputs, options
from milp_contract.files.wording import counted_vertices
from milp_contract.text import atomic

if TYPE_CHECKING:
    import networkx as nx

    from combinatorial.gadgets import Gadget


class FamilyCommand(NamedTuple):
    function: str  # its name in `combinatorial.families`
    sizes: list[str]
    help: str
    is_random: bool = False


FAMILIES = {
    "path": FamilyCommand("path", ["vertices"], "A path."),
    "cycle": FamilyCommand("cycle", ["vertices"], "A cycle."),
    "tree": FamilyCommand("tree", ["vertices"], "A uniformly random tree.", is_random=True),
    "grid": FamilyCommand("grid", ["rows", "columns"], "A grid."),
    "random": FamilyCommand("random_graph", ["vertices", "edges"], "A connected random graph.", is_random=True),
    "geometric": FamilyCommand(
        "geometric", ["vertices"], "A planar graph like a road map, with lengths near 100.", is_random=True
    ),
}


def _checked_out(_context: click.Context, _option: click.Parameter, path: str) -> str:
    if path != "-":
        atomic.check_writable(path)
        if os.path.splitext(path)[1].lower() not in (".json", ""):
            raise InputError(f"cannot write {path}: an instance file is JSON, so its name should end in .json")
    return path


_seed = click.option("--seed", type=int, metavar="S", help="Decides all that is random.  [default: 0]")
_out = click.option(
    "--out",
    default="-",
    metavar="FILE",
    callback=_checked_out,
    help="Where to write: a .json file.  [default: standard output]",
)
_from_graph = options.together(
    click.argument("path", metavar="[GRAPH_FILE]", required=False), options.reading_without_lengths
)


def _k(help: str) -> options.Decorator:
    return click.option("--k", "k", type=int, default=2, show_default=True, metavar="K", help=help)


def _or_random(unit: str) -> options.Decorator:
    size = click.option(
        "--size", type=int, metavar="N", help=f"Build it from a random input with N {unit}, in place of a given one."
    )
    return options.together(size, _seed, _out)


@click.group("generate", short_help="Write a gadget or a generated graph as an instance file.")
def command() -> None:
    """Write an instance file: one of the paper's gadgets, with what is known of its optimum, or a plain graph.

    A gadget poses another problem, such as the largest clique, as a contraction problem with its own tolerance. The
    theorems are those of Bernstein et al., "Distance-preserving graph contractions" (arXiv 1705.04544).

    \b
    milp-contract generate clique graph.clq --out gadget.json
    milp-contract generate sat --size 5 --seed 1 --out formula.json
    milp-contract generate grid 6 6 --alpha 2 --beta 1 --out grid.json
    """


@command.command()
@click.argument("numbers", nargs=-1)
@click.option("--equal-counts", is_flag=True, help="The parts must also hold equally many numbers. Halves the gadget.")
@click.option("--weak", is_flag=True, help="Pose the weak problem.")
@_or_random("numbers")
def partition(
    numbers: tuple[str, ...], equal_counts: bool, weak: bool, size: int | None, seed: int | None, out: str
) -> None:
    """Gadget: an even split of numbers (Theorem 8)."""
    _check_one_source("NUMBERS", bool(numbers), size, seed)
    if size is not None:
        _write_random_gadget(size, seed, out, weak=weak)
    else:
        _write_gadget(combinatorial.gadgets.partition(numbers, equal_counts=equal_counts, weak=weak), out)


@command.command()
@_from_graph
@_or_random("vertices")
def clique(**given: Any) -> None:
    """Gadget: the largest clique of a graph (Theorem 9)."""
    _graph_gadget("clique", **given)


@command.command("bipartite-clique")
@_from_graph
@_or_random("vertices")
def bipartite_clique(**given: Any) -> None:
    """Gadget: the largest clique, to within 3 (Theorem 10)."""
    _graph_gadget("bipartite_clique", **given)


@command.command()
@click.argument("source", metavar="[CNF_FILE]", required=False)
@click.option(
    "--girth", type=int, default=6, show_default=True, metavar="G", help="The least length of a cycle in the gadget."
)
@_or_random("variables")
def sat(source: str | None, girth: int, size: int | None, seed: int | None, out: str) -> None:
    """Gadget: a DIMACS CNF formula (Theorem 11)."""
    from milp_contract.files.reading.formats.cnf import read_cnf

    _check_one_source("CNF_FILE", source is not None, size, seed)
    if size is not None:
        _write_random_gadget(size, seed, out, girth=girth)
    elif source is not None:
        _check_apart(source, out)
        _write_gadget(combinatorial.gadgets.sat(read_cnf(source)[1], girth=girth), out)


@command.command("independent-set")
@_from_graph
@_or_random("vertices")
def independent_set(**given: Any) -> None:
    """Gadget: the largest independent set (Theorem 12)."""
    _graph_gadget("independent_set", **given)


@command.command("high-girth")
@_from_graph
@_k("The tolerance is alpha = K - 1 and beta = 1.")
@_or_random("vertices")
def high_girth(**given: Any) -> None:
    """Gadget: a graph of girth 2K + 1 or more (Theorem 15)."""
    _graph_gadget("high_girth", **given)


@command.command()
@click.argument("layers", type=int, required=False)
@click.argument("width", type=int, default=2)
@_k("The tolerance is alpha = K and beta = 1.")
@_or_random("layers")
def layered(layers: int | None, width: int, k: int, size: int | None, seed: int | None, out: str) -> None:
    """Gadget: fully joined layers (Theorem 18).

    Each of the LAYERS has WIDTH vertices, 2 by default, and each vertex is joined to all of the next layer.
    """
    _check_one_source("LAYERS", layers is not None, size, seed)
    if size is not None:
        _write_random_gadget(size, seed, out, k=k)
    elif layers is not None:
        _write_gadget(combinatorial.gadgets.layered(layers, width, k=k), out)


def _add_family(name: str, family: FamilyCommand) -> None:
    @command.command(name, help=family.help)
    @options.together(*(click.argument(size, type=int) for size in family.sizes))
    @click.option("--longest", type=int, metavar="L", help="Give each edge a random length from 1 to L.")
    @options.together(_seed, options.tolerance, _out)
    def write_family(
        longest: int | None,
        seed: int | None,
        alpha: str | None,
        beta: str | None,
        weak: bool | None,
        out: str,
        **given_sizes: int,
    ) -> None:
        tolerance = combinatorial.Affine(1 if alpha is None else alpha, 0 if beta is None else beta)
        sizes = [given_sizes[size] for size in family.sizes]
        seed = seed or 0
        make = getattr(combinatorial.families, family.function)
        graph = make(*sizes, seed) if family.is_random else make(*sizes)
        title = f"{name}-{'x'.join(map(str, sizes))}"
        if longest is not None:
            graph = combinatorial.families.with_random_lengths(graph, longest, seed)
            title += f"-longest-{longest}"
        if family.is_random or longest is not None:
            title += f"-seed-{seed}"
        stored = {} if alpha is None and beta is None else {"alpha": tolerance.alpha, "beta": tolerance.beta}
        _write(graph, out, name=title, weak=weak, **stored)


for _name, _family in FAMILIES.items():
    _add_family(_name, _family)


def _graph_gadget(
    function: str,
    path: str | None,
    size: int | None,
    seed: int | None,
    out: str,
    **keywords: Any,
) -> None:
    reading = inputs.pop_reading(keywords)
    _check_one_source("GRAPH_FILE", path is not None, size, seed)
    if size is not None:
        _write_random_gadget(size, seed, out, **keywords)
    elif path is not None:
        _check_apart(path, out)
        file = inputs.read_file(path, unit=True, **reading)
        _write_gadget(getattr(combinatorial.gadgets, function)(file.graph, **keywords), out)


def _check_one_source(argument: str, is_given: bool, size: int | None, seed: int | None) -> None:
    """A gadget is built either from its argument, or from a random source of some size."""
    if is_given and size is not None:
        raise InputError(f"give either {argument} or --size, not both")
    if not is_given and size is None:
        raise InputError(f"give either {argument} or --size")
    if is_given and seed is not None:
        raise InputError(f"--seed goes with --size: nothing is random about {argument}")


def _write_random_gadget(size: int, seed: int | None, out: str, **keywords: Any) -> None:
    seed = seed or 0
    gadget = combinatorial.gadgets.random_gadget(_kind(), size, seed, **keywords)
    _write_gadget(gadget, out, f"-{size}-seed-{seed}")


def _kind() -> str:
    """Each kind of gadget is named as its command is."""
    return str(click.get_current_context().command.name)


def _check_apart(source: str, out: str) -> None:
    if "-" not in (source, out) and os.path.exists(source) and os.path.exists(out) and os.path.samefile(source, out):
        raise InputError(f"cannot write {out}: it is the source file")


def _write_gadget(gadget: Gadget, out: str, suffix: str = "") -> None:
    name = f"{_kind()}-gadget{suffix}"
    _write(gadget.graph, out, name=name, alpha=gadget.alpha, beta=gadget.beta, weak=gadget.weak, known=gadget.known)
    optimum = f"{gadget.value:,}" if gadget.value == gadget.bound else f"from {gadget.value:,} to {gadget.bound:,}"
    click.echo(f"the optimum is {optimum} ({gadget.source})", err=True)


def _write(graph: nx.Graph, out: str, **fields: Any) -> None:
    from milp_contract.text.instance_text import instance_text

    text = instance_text(graph, **fields)
    if out == "-":
        click.echo(text, nl=False)
    else:
        atomic.write_text(out, text)
    place = "standard output" if out == "-" else out
    size = f"{counted_vertices(len(graph))} and {counted(graph.number_of_edges(), 'edge')}"
    click.echo(f"wrote {size} to {place}", err=True)
