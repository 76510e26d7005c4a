"""Reading a list of edges should take less time than networkx's `read_edgelist` takes for the same graph.

    python benchmarks/reading.py [--edges 1000000] [--format csv ...] [--repeats 1]

networkx reads three bare columns, whatever else our file holds, and rounds the lengths to floats. Each reading has a
process of its own. Time is that process's CPU time, and memory the growth of its peak.
"""

import json
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from math import isqrt
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import click
import networkx as nx

from milp_contract.files.reading import read

Edges = list[tuple[int | str, int | str, int | float]]

KINDS = ("integers", "floats", "text labels")  # of the lengths, which are unrounded floats beside text labels
WITH_TARGET = ("edgelist", "csv", "dimacs", "tntp")
NUMBERED = ("dimacs", "tntp")


def street_grid(count: int, kind: str) -> tuple[int, Edges]:
    """The number of vertices, and exactly `count` edges."""
    rng, width = random.Random(0), isqrt(count // 2) + 2
    pairs = [(k // 2 + 1, k // 2 + 1 + (width if k % 2 else 1)) for k in range(count)]
    label = "v{}".format if kind == "text labels" else int
    length = rng.randint if kind == "integers" else rng.uniform
    return max(v for _, v in pairs), [(label(u), label(v), length(1, 5000)) for u, v in pairs]


def edgelist(n: int, edges: Edges) -> Iterator[str]:
    yield from (f"{u} {v} {length}" for u, v, length in edges)


def csv(n: int, edges: Edges) -> Iterator[str]:
    yield "source,target,length,road"
    yield from (f"{u},{v},{length},street" for u, v, length in edges)


def dimacs(n: int, edges: Edges) -> Iterator[str]:
    yield f"p sp {n} {len(edges)}"
    yield from (f"a {u} {v} {length}" for u, v, length in edges)


def tntp(n: int, edges: Edges) -> Iterator[str]:
    """With all ten columns, of which capacity and time vary."""
    yield f"<NUMBER OF NODES> {n}\n<NUMBER OF LINKS> {len(edges)}\n<END OF METADATA>"
    for k, (u, v, length) in enumerate(edges):
        yield f"\t{u}\t{v}\t{900 + k % 7 * 300}\t{length}\t{length / 800:.2f}\t0.15\t4\t50\t0\t1\t;"


def instance(n: int, edges: Edges) -> Iterator[str]:
    yield json.dumps({"version": 1, "edges": edges})


def gml(n: int, edges: Edges) -> Iterator[str]:
    yield "graph ["
    yield from (f"node [ id {v} ]" for v in range(1, n + 1))
    yield from (f"edge [ source {u} target {v} length {length} ]" for u, v, length in edges)
    yield "]"


def graphml(n: int, edges: Edges) -> Iterator[str]:
    yield '<graphml><key id="d" for="edge" attr.name="length" attr.type="double"/><graph edgedefault="undirected">'
    yield from (f'<node id="{v}"/>' for v in range(1, n + 1))
    yield from (f'<edge source="{u}" target="{v}"><data key="d">{length}</data></edge>' for u, v, length in edges)
    yield "</graph></graphml>"


def newick(n: int, edges: Edges) -> Iterator[str]:
    """Only the lengths are used: a tree with a leaf at every level."""
    yield "(" * (len(edges) // 2) + "first"
    for k in range(0, len(edges) - 1, 2):
        yield f":{edges[k][2]},leaf{k}:{edges[k + 1][2]})"
    yield ";"


WRITERS: dict[str, Callable[[int, Edges], Iterator[str]]] = {
    writer.__name__: writer for writer in (edgelist, csv, dimacs, tntp, instance, gml, graphml, newick)
}


def write(path: Path, format: str, n: int, edges: Edges) -> None:
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in WRITERS[format](n, edges))


def peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage starts from the peak of the parent
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(path: Path, count: int, networkx_kind: str | None = None) -> tuple[float, int]:
    before, start = peak_bytes(), time.process_time()
    if networkx_kind is None:
        graph = read(path).graph
    else:
        label, length = None if networkx_kind == "text labels" else int, int if networkx_kind == "integers" else float
        graph = nx.read_edgelist(path, nodetype=label, data=[("weight", length)])
    cost = time.process_time() - start, peak_bytes() - before
    if graph.number_of_edges() != count:
        raise AssertionError(f"expected {count} edges, and read {graph}")
    return cost


def formats_for(kind: str, formats: tuple[str, ...]) -> list[str]:
    """Those without a target are read just once."""
    if kind == "floats":
        return list(formats)
    return [name for name in formats if name in WITH_TARGET and (kind == "integers" or name not in NUMBERED)]


@click.command()
@click.option("--edges", type=click.IntRange(min=10_000), default=1_000_000, help="In each file.")
@click.option("--format", "formats", type=click.Choice(list(WRITERS)), multiple=True, default=list(WRITERS))
@click.option("--repeats", type=click.IntRange(min=1), default=1, help="The median of these counts.")
def main(edges: int, formats: tuple[str, ...], repeats: int) -> None:
    """Print a table of costs, and exit 1 if a list of edges is read more slowly than by networkx."""
    print("| graph | format | seconds | MB | time / networkx | memory / networkx |\n|---|---|--:|--:|--:|--:|")
    count, worst = edges // 2 * 2, 0.0
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):

        def cost(*arguments: str) -> tuple[float, float]:
            runs = [fresh.submit(measure, path, count, *arguments).result() for _ in range(repeats)]
            return median(seconds for seconds, _ in runs), max(median(memory for _, memory in runs), 1)

        path = Path(folder, "graph")
        for kind in (kind for kind in KINDS if formats_for(kind, formats)):
            graph = street_grid(count, kind)
            write(path, "edgelist", *graph)
            their_seconds, their_memory = cost(kind)
            print(f"| {kind} | networkx | {their_seconds:.1f} | {their_memory / 1e6:.0f} | | |", flush=True)
            for format in formats_for(kind, formats):
                write(path, format, *graph)
                seconds, memory = cost()
                ratios = f"{seconds / their_seconds:.2f} | {memory / their_memory:.2f}"
                print(f"| {kind} | {format} | {seconds:.1f} | {memory / 1e6:.0f} | {ratios} |", flush=True)
                worst = max(worst, seconds / their_seconds if format in WITH_TARGET else 0)
    print(f"\nThe worst ratio of time for {', '.join(WITH_TARGET)} is {worst:.2f}; the target is under 1.")
    sys.exit(worst >= 1)


if __name__ == "__main__":
    main()
