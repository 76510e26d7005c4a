"""The commands `levels` and `distortion`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import milp_contract as mc
from milp_contract.cli import main
from milp_contract.files import plots


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plots, "save_plot", lambda drawn, path: Path(path).write_text(repr(drawn)))
    Path("road.csv").write_text("source,target,km,minutes\n=a,b,1,9\nb,c,2,9\nc,d,9,9\n")
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_levels_are_written_and_other_commands_read_them(run):
    done = run("levels road.csv --weight km --beta 1 --beta 3 --out maps/new/")
    assert [line.split() for line in done.stdout.splitlines()[1:4]] == [
        ["input", "4", "3"],
        ["1", "1", "1", "3", "2", "1", "1", "optimal"],
        ["2", "1", "3", "2", "1", "2", "2", "optimal"],
    ]
    assert "keep the merges of the level before" in done.stdout
    table = Path("maps/new/clusters.csv").read_text().splitlines()
    assert table == ["vertex,level_1,level_2", "'=a,'=a,'=a", "b,'=a,'=a", "c,c,'=a", "d,d,d"]
    assert list(mc.read("maps/new/level-2.graphml").graph.edges(data="weight")) == [("=a", "d", 9)]
    assert Path("maps/new/levels.png").read_text().count("<Result") == 2
    assert "feasible for alpha 1, beta 3, 1 edge merged" in run("verify road.csv maps/new/level-2.result.json").stdout

    report = json.loads(run("distortion road.csv maps/new/level-2.result.json --json --plot losses.svg").stdout)
    assert [report[key] for key in ("loss", "mean_loss", "pairs", "sampled")] == ["3", "11/6", 6, False]
    assert report["worst"] == {"pair": ["=a", "c"], "before": "3", "after": "0"}
    assert report["quantiles"] == {"0.5": "2", "0.9": "3", "0.99": "3"}
    assert "largest loss 3" in Path("losses.svg").read_text()

    again = run("levels road.csv --weight km --beta 1 --out maps/new")
    assert "also holds 'level-2.graphml', 'level-2.result.json', which this run did not write" in again.stderr


def test_flags_are_paired_in_order_and_conditions_hold_at_every_level(run):
    done = run("levels road.csv --weight km --alpha 1 --alpha 2 --beta 3 --beta 9 --keep d --json")
    found = [(level["alpha"], level["beta"], level["value"]) for level in json.loads(done.stdout)["levels"]]
    assert found == [("1", "3", 2), ("2", "9", 2)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--beta 2 --beta 1 --out new/deep", "level 2: beta falls from 2 to 1"),
        ("--alpha 1 --alpha 2 --beta 1 --beta 2 --beta 3", "--alpha is given 2 times and --beta 3 times"),
        ("--out new", "no tolerance"),
        ("--beta 1 --out road.csv", "road.csv is a file"),
        ("--beta 1 --out road.csv/inside", "cannot write"),
        ("--beta 1 --out new --as doc", "must end in"),
        ("--beta 1 --as gml", "needs --out"),
        ("--beta 1 --out new --for osmnx", "coordinates"),
    ],
)
def test_bad_input_leaves_nothing_behind(run, flags, message):
    done = run(f"levels road.csv --weight km {flags}")
    assert (done.exit_code, message in done.stderr) == (2, True), done.output
    assert [path.name for path in Path().iterdir()] == ["road.csv"]


def test_the_input_is_not_overwritten(run):
    Path("road.csv").rename("clusters.csv")
    assert "would overwrite the input file" in run("levels clusters.csv --unit --beta 1 --out .").stderr


def test_distortion_needs_no_tolerance_and_names_a_result_of_another_graph(run):
    Path("result.json").write_text('{"contracted": [["b", "c"]], "vertices": 7}')
    done = run("distortion road.csv result.json --weight minutes")
    assert "largest loss   9\n" in done.stdout and "with 7 vertices, and this one has 4" in done.stderr
