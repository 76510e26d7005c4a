"""`milp-contract generate`: write one of the paper's gadgets, or a graph of a usual family, as an instance file."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

import combinatorial  # its submodules load on first use
from combinatorial.errors import InputError
from milp_contract.cli import options
from milp_contract.core import atomic
from milp_contract.files.wording import counted, counted_vertices

if TYPE_CHECKING:
    import networkx as nx

    from combinatorial.gadgets import Gadget

FAMILIES = {  # name: (function, its sizes, whether it takes a seed, help)
    "path": ("path", ["vertices"], False, "A path."),
    "cycle": ("cycle", ["vertices"], False, "A cycle."),
    "tree": ("tree", ["vertices"], True, "A uniformly random tree."),
    "grid": ("grid", ["rows", "columns"], False, "A grid."),
    "random": ("random_graph", ["vertices", "edges"], True, "A connected random graph."),
    "geometric": ("geometric", ["vertices"], True, "A planar graph like a road map, with lengths near 100."),
}


def _checked_out(_context: click.Context, _option: click.Parameter, path: str) -> str:
    if path != "-":
        atomic.check_writable(path)
        if os.path.splitext(path)[1].lower() not in (".json", ""):
            raise InputError(f"cannot write {path}: an instance file is JSON, so its name should end in .json")
    return path


_seed = click.option("--seed", type=int, metavar="S", help="Decides all that is random.  [default: 0]")
_out = click.option("--out", default="-", metavar="FILE", callback=_checked_out, help="Default: standard output.")
_k = click.option("--k", "k", type=int, default=2, show_default=True, metavar="K", help="The theorem's k.")
_from_graph = options.together(
    click.argument("source", metavar="[GRAPH_FILE]", required=False),
    click.option("--format", "format", metavar="NAME", help="The file's format, if it is not recognised."),
    click.option("--index", type=click.IntRange(min=0), metavar="K", help="Which graph of several, from 0."),
)


def _or_random(unit: str) -> options.Decorator:
    size = click.option("--size", type=int, metavar="N", help=f"Sample a random source with N {unit} instead.")
    return options.together(size, _seed, _out)


@click.group("generate", short_help="Write a gadget or a generated graph as an instance file.")
def command() -> None:
    """Write an instance file: one of the paper's gadgets, with what is known of its optimum, or a plain graph.

    \b
    milp-contract generate clique graph.clq --out gadget.json
    milp-contract generate sat --size 5 --seed 1 --out formula.json
    milp-contract generate grid 6 6 --alpha 2 --beta 1 --out grid.json
    """


@command.command()
@click.argument("numbers", nargs=-1)
@click.option("--equal-counts", is_flag=True, help="The parts must also hold equally many numbers. Halves the cycle.")
@click.option("--weak", is_flag=True, help="Pose the weak problem.")
@_or_random("numbers")
def partition(numbers: tuple[str, ...], equal_counts: bool, weak: bool, out: str, **sampling: int | None) -> None:
    """Gadget: an even split of numbers (Theorem 8)."""
    if not _sampled(bool(numbers), "NUMBERS", out, **sampling, weak=weak):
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
@click.option("--girth", type=int, default=6, show_default=True, metavar="G", help="The least length of a cycle.")
@_or_random("variables")
def sat(source: str | None, girth: int, out: str, **sampling: int | None) -> None:
    """Gadget: a DIMACS CNF formula (Theorem 11)."""
    from milp_contract.files.formats.cnf import read_cnf

    if not _sampled(source is not None, "CNF_FILE", out, **sampling, girth=girth):
        assert source is not None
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
@_k
@_or_random("vertices")
def high_girth(**given: Any) -> None:
    """Gadget: a graph of girth 2K + 1 or more (Theorem 15)."""
    _graph_gadget("high_girth", **given)


@command.command()
@click.argument("layers", type=int, required=False)
@click.argument("width", type=int, default=2)
@_k
@_or_random("layers")
def layered(layers: int | None, width: int, k: int, out: str, **sampling: int | None) -> None:
    """Gadget: layers, each joined to all of the next (Theorem 18)."""
    if not _sampled(layers is not None, "LAYERS", out, **sampling, k=k):
        assert layers is not None
        _write_gadget(combinatorial.gadgets.layered(layers, width, k=k), out)


def _add_family(name: str, function: str, sizes: list[str], seeded: bool, help: str) -> None:
    @command.command(name, help=help)
    @options.together(*(click.argument(size, type=int) for size in sizes))
    @click.option("--longest", type=int, metavar="L", help="Draw each length from 1 to L.")
    @options.together(_seed, options.tolerance, _out)
    def family(
        longest: int | None,
        seed: int | None,
        alpha: str | None,
        beta: str | None,
        weak: bool | None,
        out: str,
        **n: int,
    ) -> None:
        tolerance = combinatorial.Affine(1 if alpha is None else alpha, 0 if beta is None else beta)
        counts, seed = [n[size] for size in sizes], seed or 0
        graph = getattr(combinatorial.families, function)(*counts, *[seed] * seeded)
        title = f"{name}-{'x'.join(map(str, counts))}"
        if longest is not None:
            graph, title = (
                combinatorial.families.with_random_lengths(graph, longest, seed),
                f"{title}-longest-{longest}",
            )
        if seeded or longest is not None:
            title += f"-seed-{seed}"
        stored = {} if alpha is None and beta is None else {"alpha": tolerance.alpha, "beta": tolerance.beta}
        _write(graph, out, name=title, weak=weak, **stored)


for _name, _family in FAMILIES.items():
    _add_family(_name, *_family)


def _graph_gadget(
    function: str,
    source: str | None,
    format: str | None,
    index: int | None,
    size: int | None,
    seed: int | None,
    out: str,
    **keywords: int,
) -> None:
    if not _sampled(source is not None, "GRAPH_FILE", out, size=size, seed=seed, **keywords):
        assert source is not None
        _check_apart(source, out)
        file = options.read_file(source, weight=None, unit=True, format=format, index=index)
        _write_gadget(getattr(combinatorial.gadgets, function)(file.graph, **keywords), out)


def _sampled(
    has_source: bool, source_name: str, out: str, *, size: int | None, seed: int | None, **keywords: Any
) -> bool:
    """Write a random gadget of the running command's kind, if that is what was asked for in place of a source."""
    if has_source == (size is not None):
        raise InputError(f"give either {source_name} or --size{', not both' * has_source}")
    if size is None:
        if seed is not None:
            raise InputError(f"--seed goes with --size: nothing is random about {source_name}")
        return False
    gadget = combinatorial.gadgets.random_gadget(_kind(), size, seed or 0, **keywords)
    _write_gadget(gadget, out, f"-{size}-seed-{seed or 0}")
    return True


def _kind() -> str:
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
    from milp_contract.core.instance_text import instance_text

    text = instance_text(graph, **fields)
    if out == "-":
        click.echo(text, nl=False)
    else:
        atomic.write_text(out, text)
    place = "standard output" if out == "-" else out
    size = f"{counted_vertices(len(graph))} and {counted(graph.number_of_edges(), 'edge')}"
    click.echo(f"wrote {size} to {place}", err=True)
