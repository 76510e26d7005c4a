import json
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest
from click.testing import CliRunner

import milp_contract as mc
from combinatorial import families, gadgets
from milp_contract.cli import main

PENTAGON_WITH_CHORD = "p edge 6 6\r\ne 1 2\r\ne 2 3\r\ne 3 4\r\ne 4 5\r\ne 5 1\r\ne 1 3\r\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graph.clq").write_text(PENTAGON_WITH_CHORD, newline="")
    (tmp_path / "cycles.g6").write_bytes(b"".join(nx.to_graph6_bytes(nx.cycle_graph(n), header=False) for n in (3, 7)))
    (tmp_path / "signed.csv").write_text("source,target,weight\nä,b,-1\nb,c,\nc,ä,2\n", encoding="utf-8")
    (tmp_path / "formula.cnf").write_text("c a comment\np cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n%\n0\n")
    (tmp_path / "source.json").write_text('{"version": 1, "edges": [["a", "b", 1]]}')
    return tmp_path


def run(line, **options):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def generated(line):
    done = run(f"generate {line} --out made.json")
    assert (done.exit_code, done.stdout) == (0, ""), done.stderr
    return mc.read("made.json")


def lengths(graph):
    return {frozenset((u, v)): length for u, v, length in graph.edges(data="weight")}


@pytest.mark.parametrize(
    ("line", "value", "bound"),
    [
        ("partition 3 1 2", 8, 8),
        ("partition 0.5 1/4 1 3/4 --equal-counts", 6, 6),
        ("partition 1 2 --weak", 7, 7),
        ("clique graph.clq", 3, 3),
        ("clique cycles.g6 --index 1", 2, 2),
        ("clique signed.csv", 3, 3),
        ("bipartite-clique graph.clq", 3, 6),
        ("independent-set graph.clq", 3, 3),
        ("sat formula.cnf", 14, 14),
        ("sat formula.cnf --girth 9", 29, 29),
        ("high-girth cycles.g6 --index 1 --k 3", 3, 5),
        ("layered 7 2 --k 3", 23, 23),
    ],
)
def test_a_gadget_is_solved_as_its_file_says(line, value, bound):
    file = generated(line)
    assert (file.known["value"], file.known["bound"]) == (value, bound)
    assert mc.verify(file.graph, file.known["contracted"], file.alpha, file.beta, weak=file.weak).value == value
    answer = json.loads(run("solve made.json --json").stdout)
    assert answer["status"] == "optimal" and value <= answer["value"] <= bound


@pytest.mark.parametrize("kind", gadgets.KINDS)
def test_every_gadget_can_be_drawn(kind):
    file, gadget = generated(f"{kind} --size 6 --seed 3"), gadgets.random_gadget(kind, 6, 3)
    assert lengths(file.graph) == lengths(gadget.graph)
    assert (file.alpha, file.beta, file.weak, file.known) == (gadget.alpha, gadget.beta, gadget.weak, gadget.known)


@pytest.mark.parametrize(
    ("line", "graph"),
    [
        ("path 1", families.path(1)),
        ("cycle 5 --longest 9 --seed 2", families.with_random_lengths(families.cycle(5), 9, 2)),
        ("tree 9 --seed 4", families.tree(9, 4)),
        ("grid 2 3", families.grid(2, 3)),
        ("random 8 12", families.random_graph(8, 12)),
        ("geometric 12 --seed 1", families.geometric(12, 1)),
    ],
)
def test_families(line, graph):
    file = generated(line)
    assert lengths(file.graph) == lengths(graph)
    assert dict(file.graph.nodes(data=True)) == dict(graph.nodes(data=True))
    assert (file.alpha, file.beta, file.weak, file.known) == (None,) * 4


def test_a_tolerance_is_stored_exactly():
    file = generated("grid 2 2 --alpha 4/3 --beta 0.1 --weak")
    assert (file.alpha, file.beta, file.weak) == (Fraction(4, 3), Fraction(1, 10), True)


def test_standard_input_and_output(folder):
    generated("clique graph.clq")
    done = run("generate clique -", input=PENTAGON_WITH_CHORD)
    assert done.stdout == (folder / "made.json").read_text()
    assert "the optimum is 3 (Theorem 9" in done.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("clique", "either GRAPH_FILE or --size"),
        ("clique graph.clq --size 3", "not both"),
        ("clique graph.clq --seed 3", "--seed goes with --size"),
        ("clique missing.clq", "missing.clq"),
        ("clique source.json --out source.json", "it is the source file"),
        ("sat graph.clq", "graph.clq"),
        ("partition 1 two --out source.json", "number 2 is not a number"),
        ("partition 1 2 3 --equal-counts", "even count"),
        ("high-girth graph.clq", "girth at least 5"),
        ("layered --size 0", "at least 1"),
        ("cycle 2", "at least 3"),
        ("path 4 --alpha 0.5", "alpha must be at least 1"),
        ("path 4 --out path.graphml", "should end in .json"),
        ("path 4 --out nowhere/path.json", "does not exist"),
    ],
)
def test_bad_input_changes_no_file(line, message, folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = run(f"generate {line}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from milp_contract.cli import main; main(['generate', 'sat', '--help'], standalone_mode=False); "
        "print({'networkx', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.endswith("set()\n")
