import json
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from click.testing import CliRunner

from milp_contract.cli import main

EDGES = [("Zoë", "a:b"), ("a:b", "c d"), ("c d", "Zoë"), ("c d", "e"), ("e", "f"), ("f", "g")]
CLAUSES = [[1, 2, 3, 7], [-1], [-2, 1], [-3, -7]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("graph.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in EDGES), encoding="utf-8")
    Path("graph.clq").write_text("p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 2 4\n")
    Path("formula.cnf").write_text("p cnf 7 4\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in CLAUSES))


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def solved(source):
    assert run(f"generate {source} --out gadget.json").exit_code == 0
    Path("result.json").write_text(run("solve gadget.json --json --workers 1").stdout)


def solution():
    return json.loads(run("decode gadget.json result.json --json").stdout)["solution"]


def edit(path, change):
    content = json.loads(Path(path).read_text())
    change(content)
    Path(path).write_text(json.dumps(content))


def edges_among(vertices):
    return sum((u, v) in EDGES or (v, u) in EDGES for u, v in combinations(vertices, 2))


@pytest.mark.parametrize("is_older", [False, True])
@pytest.mark.parametrize("kind", ["clique", "bipartite-clique", "independent-set"])
def test_vertices_come_back_in_the_labels_of_the_source(kind, is_older):
    solved(f"{kind} graph.csv")
    if is_older:
        edit("gadget.json", lambda content: content["known"].pop("problem"))
    found, value = solution(), json.loads(Path("result.json").read_text())["value"]
    assert set(found) <= {v for edge in EDGES for v in edge}
    assert len(found) == 3 or (kind == "bipartite-clique" and len(found) >= max(1, value - 3))
    assert edges_among(found) == (0 if kind == "independent-set" else len(found) * (len(found) - 1) // 2)


def test_numbered_vertices_stay_numbers():
    solved("clique graph.clq")
    assert solution() == [2, 3, 4]
    assert run("decode gadget.json result.json").stdout == "a clique of size 3: 2, 3, 4\n"


@pytest.mark.parametrize("flags", ["", "--equal-counts", "--weak"])
def test_a_split_has_the_given_numbers(flags):
    solved(f"partition 1/3 5/3 1 1 {flags}")
    first, second = (sorted(map(Fraction, part)) for part in solution())
    assert sorted([first, second]) == [[Fraction(1, 3), Fraction(5, 3)], [1, 1]]


def test_an_assignment_satisfies_the_formula_and_has_only_its_variables():
    solved("sat formula.cnf")
    found = solution()
    assert set(found) == {"1", "2", "3", "7"}
    assert all(any(found[str(abs(literal))] == (literal > 0) for literal in clause) for clause in CLAUSES)


def test_a_contraction_below_the_threshold_stands_for_no_solution():
    solved("partition 1 1 4")
    done = run("decode gadget.json result.json")
    assert solution() is None and done.exit_code == 0 and "saves 7 edges, and a solution would save 8" in done.stdout


@pytest.mark.parametrize(
    ("path", "change", "words"),
    [
        ("result.json", lambda content: content["contracted"].append(["a:1", "b:1"]), "no contraction of the gadget"),
        ("result.json", lambda content: content["contracted"].append(["u0", "u1"]), "no vertex 'u0'"),
        ("gadget.json", lambda content: content["edges"].pop(), "has it been edited"),
        ("gadget.json", lambda content: content["known"]["problem"].pop("edges"), "damaged: it has no 'edges'"),
        ("gadget.json", lambda content: content["known"]["problem"].update(edges=[1]), "damaged"),
        ("gadget.json", lambda content: content["known"].update(problem=[]), "must be an object"),
    ],
)
def test_bad_input_is_named(path, change, words):
    solved("clique graph.clq")
    edit(path, change)
    done = run("decode gadget.json result.json")
    assert (done.exit_code, done.stdout) == (2, "") and words in done.stderr


def test_a_gadget_that_is_no_reduction_is_refused():
    solved("layered 3")
    assert "records no source problem" in run("decode gadget.json result.json").stderr
