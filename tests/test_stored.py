"""Files of every format version still open. Never rewrite those in `stored/`: add a folder for a new version."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import milp_contract as mc
from milp_contract.cli import main
from milp_contract.experiments.studies import figures

VERSIONS = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.fixture(params=VERSIONS, ids=lambda folder: folder.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_an_instance_and_its_result(stored):
    file = mc.read(stored / "instance.json")
    assert mc.solve(file.graph, file.alpha, file.beta, **file.conditions).value == 3
    done = CliRunner().invoke(main, ["verify", str(stored / "instance.json"), str(stored / "result.json")])
    assert done.exit_code == 0 and "3 edges saved" in done.stdout


def test_a_certificate(stored):
    report = mc.check(stored / "certificate.gz", mc.read(stored / "instance.json").graph)
    assert (report.holds, report.value, report.bound) == (True, 3, 3)


def test_a_study_goes_on_and_keeps_its_journal(stored, monkeypatch, few_processes):
    if not (stored / "study").exists():
        pytest.skip("studies have no such version")
    monkeypatch.setattr(figures, "draw", lambda *_: None)
    journal = stored / "study" / "journal.jsonl"
    before = journal.read_text().splitlines()
    (row,) = mc.study([stored / "instance.json"], ["greedy"], out=stored / "study", workers=1).rows
    assert (row.best, row.bound) == (3, 3)
    assert row.optimum_seconds == json.loads(before[2])["record"]["seconds"]  # it was not proved again
    assert set(before[1:]) <= set(journal.read_text().splitlines())


def test_a_checkpoint_goes_on_to_the_optimum(stored):
    if not (stored / "checkpoint").exists():
        pytest.skip("checkpoints have no such version")
    file = mc.read(stored / "checkpoint" / "instance.json")
    result = mc.solve(file.graph, file.alpha, file.beta, checkpoint=stored / "checkpoint")
    assert result.value == result.bound == 29 and "left of the next bound" in result.notices[-1]


def test_a_census(stored):
    if not (stored / "census.json").exists():
        pytest.skip("censuses have no such version")
    done = CliRunner().invoke(main, ["census", "--add", str(stored / "census.json")])
    assert done.exit_code == 0 and "optimal on 5, falls short on 1; the worst ratio is 3/4" in done.stdout
