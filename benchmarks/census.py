"""A whole census should take no longer than networkx takes only to read its lines.

    python benchmarks/census.py [--ten]

It needs nauty. A census is timed as a command, from its start to its end, and networkx on every tenth line.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import networkx as nx

from milp_contract.experiments.censuses.compiled import KERNELS

CLASSES = {
    "connected, 9 vertices": "geng -c 9",
    "connected bipartite, 12 vertices": "geng -cb 12",
    "connected with degrees up to 3, 14 vertices": "geng -c -D3 14",
    "connected 4-regular, 14 vertices": "geng -c -d4 -D4 14",
    "trees, 18 vertices": "gentreeg 18",
}
TOLERANCES = ["--alpha 1 --beta 1", "--alpha 1 --beta 2", "--alpha 2 --beta 1", "--alpha 2 --beta 0 --weak"]
TARGET, MOST_MEMORY = 1, 2**30


def nauty(command: str) -> list[str]:
    name, *flags = command.split()
    if not (program := shutil.which(name) or shutil.which(f"nauty-{name}")):
        raise click.ClickException(f"{name} is missing: install the package nauty")
    return [program, "-q", *flags]


def census(stream: object, tolerance: str) -> tuple[int, float, int]:
    """The number of graphs, the seconds, and the peak memory in bytes."""
    words = [Path(sys.executable).with_name("milp-contract"), "census", "-", "--json", *tolerance.split()]
    start = time.perf_counter()
    with subprocess.Popen(words, stdin=stream, stdout=subprocess.PIPE) as process:
        graphs = json.load(process.stdout)["graphs"]
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return graphs, time.perf_counter() - start, peak


def reading_seconds(lines: list[bytes]) -> float:
    parse = nx.from_sparse6_bytes if lines[0].startswith(b":") else nx.from_graph6_bytes
    start = time.perf_counter()
    for line in lines[::10]:
        parse(line)
    return 10 * (time.perf_counter() - start)


def beside_networkx() -> bool:
    print(f"| graphs | count | networkx, s | {' | '.join(TOLERANCES)} |")
    ratios = []
    for name, command in CLASSES.items():
        with tempfile.TemporaryFile() as file:
            file.write(text := subprocess.run(nauty(command), capture_output=True, check=True).stdout)
            reading, cells = reading_seconds(lines := text.split()), []
            for tolerance in TOLERANCES:
                file.seek(0)
                graphs, seconds, _ = census(file, tolerance)
                assert graphs == len(lines)
                ratios.append(seconds / reading)
                cells.append(f"{ratios[-1]:.2f}")
        print(f"| {name} | {len(lines):,} | {reading:.1f} | {' | '.join(cells)} |", flush=True)
    return max(ratios) <= TARGET


def ten_vertices() -> bool:
    with subprocess.Popen(nauty("geng -c 10"), stdout=subprocess.PIPE) as geng:
        graphs, seconds, peak = census(geng.stdout, TOLERANCES[0])
    print(f"{graphs:,} graphs in {seconds:.0f} s, with a peak of {peak / 2**20:.0f} MiB")
    return graphs == 11_716_571 and peak < MOST_MEMORY


@click.command(help=__doc__)
@click.option("--ten", is_flag=True, help="Instead, count all connected graphs of 10 vertices, straight from geng.")
def main(ten: bool) -> None:
    KERNELS.wait()
    sys.exit(0 if (ten_vertices() if ten else beside_networkx()) else 1)


if __name__ == "__main__":
    main()
