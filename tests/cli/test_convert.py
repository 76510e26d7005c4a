"""`milp-contract convert` keeps the graph as it was read, and DIMACS is among the formats."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner
from saved_files import lengths

import milp_contract as mc
from combinatorial import checker
from milp_contract.cli import main

TREE = "p sp 4 3\nv 1 8.1 47\nv 2 8.2 47\nv 3 8.3 47\nv 4 8.4 47\na 2 1 0\na 2 4 0.1\na 2 3 7\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tree.txt").write_text(TREE)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize("out", ["g.json", "g.graphml", "g.gml", "g.csv", "g.geojson", "g.gr", "g.graphml --for osmnx"])
def test_nothing_is_contracted_not_even_at_length_zero(run, out):
    assert run(f"convert tree.txt {out}").exit_code == 0
    graph = mc.read(out.split()[0]).graph
    assert lengths(graph) == {(1, 2): 0, (2, 4): Fraction(1, 10), (2, 3): 7}
    assert not any("members" in data for _, data in graph.nodes(data=True))


def test_a_tree_becomes_newick(run):
    run("convert tree.txt g.nwk")
    assert Path("g.nwk").read_text() == "((3:7,4:0.1)2:0)1;\n"


def test_the_standalone_checker_ties_a_certificate_to_the_converted_file(run):
    run("solve tree.txt --beta 1 --certificate proof.gz")
    for flags, holds in ("", True), ("--unit", False):
        run(f"convert tree.txt g.json {flags}")
        assert checker.check("proof.gz", json.loads(Path("g.json").read_text())).holds == holds


def test_an_instance_keeps_its_problem_or_says_what_is_lost(run):
    posed = {"version": 2, "name": "one", "alpha": "5/4", "weak": False, "keep": ["a"], "known": {"value": 0}}
    Path("one.json").write_text(json.dumps({**posed, "edges": [["a", "b", 1]]}))
    run("convert one.json g.json")
    assert posed.items() <= json.loads(Path("g.json").read_text()).items()
    assert "lacks its alpha, weak, conditions" in run("convert one.json g.csv").stderr


def test_dimacs_says_what_does_not_suit_it(run):
    Path("towns.txt").write_text("Zürich Bern 1.5\nBern Sion 2\n", encoding="utf-8")
    notices = json.loads(run("solve towns.txt --beta 1 --json --out g.gr").stdout)["notices"]
    assert "renumbered" in notices[0] and "not whole" in notices[1]
    lines = Path("g.gr").read_text().splitlines()
    assert (lines[0], lines[3:6]) == (r'c vertex 1 is "Z\u00fcrich"', ["p sp 3 4", "a 1 2 1.5", "a 2 1 1.5"])
    run("convert tree.txt g.col --unit")
    assert Path("g.col").read_text() == "p edge 4 3\ne 1 2\ne 2 4\ne 2 3\n"


def test_crs_names_the_system_for_both_maps(run):
    Path("utm.txt").write_text("p sp 2 1\nv 1 500000 0\nv 2 500100 0\na 1 2 100\n")
    assert (done := run("solve utm.txt --beta 1 --marked m.geojson")).stdout == "" and "--crs" in done.stderr
    assert run("solve utm.txt --beta 1 --out g.geojson --marked m.geojson --crs EPSG:32632").exit_code == 0
    assert mc.read("g.geojson").graph.nodes[1] == mc.read("m.geojson").graph.nodes[1] == {"x": 9, "y": 0}


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("g.col", "holds no lengths"),
        ("g.txt2", "must end in"),
        ("tree.txt", "would overwrite"),
        ("g.geojson --crs EPSG:0", "no known system"),
    ],
)
def test_refusals_leave_nothing(run, out, cause):
    done = run(f"convert tree.txt {out}")
    assert (done.exit_code, [path.name for path in Path().iterdir()]) == (2, ["tree.txt"]) and cause in done.stderr
