"""Conditions on the command line and in files, and the command `optima`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import milp_contract as mc
from milp_contract.cli import main

TOWNS = 'source,target,length\nBern,Zürich,1\nZürich,"Basel, CH",1\n"Basel, CH",St Gallen,1\nSt Gallen,Chur,1\n'
INSTANCE = {"version": 2, "beta": 4, "edges": [[1, 2, 1], [2, 3, 1], [3, "7", 1]], "keep": [1]}
TNTP = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 4\n<END OF METADATA>\n1 3 9 1 ;\n3 4 9 1 ;\n4 2 9 1 ;\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("towns.csv").write_text(TOWNS, encoding="utf-8")
    Path("path.txt").write_text("1 2 1\n2 3 1\n3 4 1\n4 5 1\n")
    Path("kept.json").write_text(json.dumps(INSTANCE))
    return lambda line, *more: CliRunner().invoke(main, [*line.split(), *more], catch_exceptions=False)


def asked(done):
    assert done.exit_code == 0, done.output
    return {key: value for key, value in json.loads(done.stdout).items() if key in ("keep", "apart", "merge")}


def test_a_result_stores_its_conditions_and_verify_and_start_go_by_them(run):
    done = run("solve path.txt --beta 9 --keep 1 --apart 2,5 --merge 3,2 --json")
    assert asked(done) == {"keep": [1], "apart": [[2, 5]], "merge": [[2, 3]]}
    assert [json.loads(done.stdout)[key] for key in ("version", "value")] == [2, 2]
    Path("result.json").write_text(done.stdout)
    assert "1 vertex kept, 1 group apart, 1 edge merged" in run("verify path.txt result.json").stdout
    assert asked(run("solve path.txt --start result.json --json")) == asked(done)
    assert asked(run("solve path.txt --start result.json --json --keep", "", "--apart", "")) == {"merge": [[2, 3]]}
    Path("result.json").write_text(json.dumps(json.loads(done.stdout) | {"contracted": [[1, 2], [2, 3]]}))
    assert (broken := run("verify path.txt result.json")).exit_code == 1 and "1 is to be kept" in broken.stdout
    assert json.loads(run("solve path.txt --beta 9 --json").stdout)["version"] == 1


@pytest.mark.parametrize(
    ("graph", "flag", "text", "expected"),
    [
        ("path.txt", "keep", "2.0\n04\n", [2, 4]),
        ("path.txt", "keep", "Terminal no.\r\n2;;\r\n;;\r\n4;;\r\n", [2, 4]),
        ("path.txt", "keep", "# mine\n2 4", [2, 4]),
        ("path.txt", "keep", "visits,id,name\n3,2,Mill\n,4,Inn\n", [2, 4]),
        ("path.txt", "merge", "source;target;length\n1;2;3\n", [[1, 2]]),
        ("path.txt", "apart", "node\n1\n3\n5\n", [[1, 3, 5]]),
        ("path.txt", "apart", "sep=;\n1;3;5\n2;4;\n", [[1, 3, 5], [2, 4]]),
        ("path.txt", "merge", "from\tto\n1\t2\n5\t4\n", [[1, 2], [4, 5]]),
        ("towns.csv", "keep", 'Name\n"Basel, CH"\nZu\u0308rich\nSt Gallen\n', ["Zürich", "Basel, CH", "St Gallen"]),
        ("towns.csv", "merge", 'source,target\n"Basel, CH", St Gallen\n', [["Basel, CH", "St Gallen"]]),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_is_read_as_a_spreadsheet_saves_it(run, graph, flag, text, expected, encoding):
    Path("list.csv").write_bytes(text.encode(encoding))
    assert asked(run(f"solve {graph} --beta 9 --json --{flag} list.csv")) == {flag: expected}


@pytest.mark.parametrize(
    ("line", "listed", "message"),
    [
        ("solve path.txt --keep 9", "", "'9' is neither a vertex of the graph nor a file"),
        ("solve path.txt --apart 1,9", "", "--apart: the graph has no vertex '9'"),
        ("solve path.txt --apart 1 --apart 2", "", "two or more different vertices"),
        ("solve path.txt --merge 1,3", "", "(1, 3) is not an edge"),
        ("solve path.txt --merge 1,2,3", "", "an edge is two vertices"),
        ("export path.txt --out m.lp --merge 1,2 --keep 2", "", "2 is to be kept"),
        ("solve path.txt --keep-zones", "", "needs a TNTP file"),
        ("solve path.txt --keep list.csv", "1\n9\n", "list.csv, line 2: the graph has no vertex '9'"),
        ("solve path.txt --keep list.csv", "id,node\n1,3\n", "one column"),
        ("solve path.txt --keep list.csv", "1\n#N/A\n", "no vertex '#N/A'"),
        ("solve path.txt --keep list.csv", "id\n", "names no vertex"),
        ("solve towns.csv --keep list.csv", "Berne\nChur\n", "line 1: the graph has no vertex 'Berne'"),
        ("solve path.txt --keep list.csv --clusters list.csv", "1\n", "would overwrite the file that --keep reads"),
        ("tradeoff kept.json", "", "kept.json has conditions (keep)"),
        ("study kept.json --algorithm greedy --out s", "", "kept.json has conditions (keep)"),
        ("crosscheck kept.json --algorithm greedy", "", "kept.json has conditions (keep)"),
    ],
)
def test_bad_conditions_are_named(run, line, listed, message):
    Path("list.csv").write_text(listed)
    done = run(f"{line} --beta 9")
    assert done.exit_code == 2 and message in done.stderr


def test_a_number_finds_its_vertex_however_it_is_typed(run):
    assert asked(done := run("solve kept.json --keep 7 --keep 2 --json")) == {"keep": [2, "7"]}
    assert "keep in the file is replaced" in done.stderr
    assert asked(run("solve towns.csv --beta 1 --json --keep", "Basel, CH")) == {"keep": ["Basel, CH"]}


def test_zones_can_be_kept(run):
    Path("a_net.tntp").write_text(TNTP)
    assert asked(run("solve a_net.tntp --beta 9 --keep-zones --keep 3 --json")) == {"keep": [1, 2, 3]}


def test_zones_can_be_split_and_a_result_remembers_that(run):
    Path("a_net.tntp").write_text(f"<FIRST THRU NODE> 3\n{TNTP}4 1 9 0 ;\n")
    done = run("solve a_net.tntp --beta 9 --split-zones --keep-zones --json")
    assert asked(done) == {"keep": ["1@3", "1@4", "2@4"]}
    Path("result.json").write_text(done.stdout)
    assert run("verify a_net.tntp result.json").exit_code == 0
    assert "5 vertices" in run("generate clique a_net.tntp --split-zones").stderr


def test_the_conditions_of_a_file_are_never_ignored(run):
    assert json.loads(run("solve kept.json --json --certificate proof.gz").stdout)["value"] == 2
    assert "under its conditions (keep 1)" in run("check proof.gz kept.json").stdout
    Path("other.json").write_text(json.dumps(INSTANCE | {"keep": [2]}))
    assert "other conditions" in run("check proof.gz other.json").stdout
    file = mc.read("kept.json")
    assert mc.solve(file.graph, beta=4, **file.conditions).value == 2
    for call in (
        lambda: mc.solve(file.graph, beta=4),
        lambda: mc.tradeoff(file.graph, alpha=1),
        lambda: mc.study(["kept.json"], ["greedy"], out="study"),
    ):
        with pytest.raises(mc.InputError, match=r"conditions \(keep\)"):
            call()
    Path("old.json").write_text(json.dumps(INSTANCE | {"version": 1}))
    assert '"keep" is ignored' in run("solve old.json").stderr


def test_optima_as_text_json_and_picture(run):
    lines = run("optima path.txt --beta 1 --keep 5 --plot kinds.svg").stdout.splitlines()
    assert lines[2:6] == [
        "optima    3",
        "always    0 edges",
        "sometimes 3 edges: (1, 2) (2, 3) (3, 4)",
        "never     1 edge: (4, 5)",
    ]
    assert sorted(line[10:] for line in lines[7:]) == ["{1, 2}", "{2, 3}", "{3, 4}"] and Path("kinds.svg").exists()
    found = json.loads(run("optima path.txt --beta 1 --most 2 --json").stdout)
    assert [found[key] for key in ("version", "count", "complete", "undecided")] == [1, None, False, []]
    assert (len(found["answers"]), len(found["sometimes"])) == (2, 4)
