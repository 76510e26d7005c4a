"""Ten times the edges should cost at most twelve times the time and memory to read.

    python benchmarks/reading.py [--edges 1000000] [--format csv ...]

Each reading has a process of its own. Memory is the growth of that process's peak while it reads.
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

from milp_contract.files.reading import read

TARGET = 12
Edges = list[tuple[int, int, str]]


def street_grid(count: int) -> tuple[int, Edges]:
    """The number of vertices, and exactly `count` edges with decimal lengths."""
    rng, width = random.Random(0), isqrt(count // 2) + 2
    pairs = [(k // 2 + 1, k // 2 + 1 + (width if k % 2 else 1)) for k in range(count)]
    return max(v for _, v in pairs), [(u, v, f"{rng.uniform(1, 500):.2f}") for u, v in pairs]


def edgelist(n: int, edges: Edges) -> Iterator[str]:
    yield from (f"{u} {v} {length}" for u, v, length in edges)


def csv(n: int, edges: Edges) -> Iterator[str]:
    yield "source,target,length,road"
    yield from (f"v{u},v{v},{length},street" for u, v, length in edges)


def dimacs(n: int, edges: Edges) -> Iterator[str]:
    yield f"p sp {n} {len(edges)}"
    yield from (f"a {u} {v} {length}" for u, v, length in edges)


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
    writer.__name__: writer for writer in (edgelist, csv, dimacs, instance, gml, graphml, newick)
}


def write(path: Path, format: str, count: int) -> None:
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in WRITERS[format](*street_grid(count)))


def peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage starts from the peak of the parent
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(path: Path, count: int) -> tuple[float, int]:
    before, start = peak_bytes(), time.process_time()
    file = read(path)
    cost = time.process_time() - start, peak_bytes() - before
    if file.graph.number_of_edges() != count:
        raise AssertionError(f"expected {count} edges: {file.summary}")
    return cost


@click.command()
@click.option("--edges", type=click.IntRange(min=10_000), default=1_000_000, help="In the largest file.")
@click.option("--format", "formats", type=click.Choice(list(WRITERS)), multiple=True)
@click.option("--repeats", type=click.IntRange(min=1), default=3, help="The median of these counts.")
def main(edges: int, formats: tuple[str, ...], repeats: int) -> None:
    """Print a table of costs, and exit 1 if a ratio is above the target."""
    sizes = [edges // 200 * 2 * factor for factor in (1, 10, 100) if edges // 100 * factor >= 10_000 or factor > 1]
    print("| format | edges | seconds | MB | time ratio | memory ratio |\n|---|---|---|---|---|---|")
    worst = 0.0
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        for format in formats or WRITERS:
            paths = {size: Path(folder, str(size)) for size in sizes}
            for size, path in paths.items():
                write(path, format, size)
            # The sizes take turns, so that a busy moment does not fall on one of them alone. The best time
            # would favour short runs, which can fit in a quiet moment.
            rounds = [[fresh.submit(measure, paths[size], size).result() for size in sizes] for _ in range(repeats)]
            previous = None
            for size, runs in zip(sizes, zip(*rounds, strict=True), strict=True):
                seconds, memory = median(run[0] for run in runs), max(median(run[1] for run in runs), 1)
                ratios = (seconds / previous[0], memory / previous[1]) if previous else ()
                cells = " | ".join(f"{ratio:.1f}" for ratio in ratios) or " | "
                print(f"| {format} | {size:,} | {seconds:.2f} | {memory / 1e6:.0f} | {cells} |", flush=True)
                worst, previous = max((worst, *ratios)), (seconds, memory)
    print(f"\nThe worst ratio is {worst:.1f}; the target is at most {TARGET}.")
    sys.exit(worst > TARGET)


if __name__ == "__main__":
    main()
