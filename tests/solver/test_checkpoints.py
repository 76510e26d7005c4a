"""Proofs that outlast a run."""

import errno
import json
import os
import signal
import subprocess
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import pytest
from click.testing import CliRunner
from definition import mixed_cases
from effort import examples
from hypothesis import assume, given
from hypothesis import strategies as st
from strategies import ONLY_DOLLS, labelled_from
from watching_processes import started, until

import milp_contract as mc
from combinatorial import families
from milp_contract.cli import main
from milp_contract.engines.dolls.agenda import Agenda
from milp_contract.models.cuts import CutsModel
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.solver import checkpoint_file
from milp_contract.solver.checkpointing import Checkpoint
from milp_contract.solver.solving import solve_labelled

GRID = families.grid(4, 4)
SAVED_DOLLS = replace(ONLY_DOLLS, is_saved=True)


def run_for(tasks, labelled, path, workers=1):
    """It ends after so many of the dolls' tasks."""
    record, left = Agenda.record, iter(range(tasks))

    def record_a_few(*arguments):
        record(*arguments)
        if next(left, None) is None:
            raise OutOfTime

    with patch.object(Agenda, "record", record_a_few):
        return solve_labelled(labelled, SAVED_DOLLS, Budget(workers), checkpoint=Checkpoint(path, labelled, 1))


@pytest.mark.usefixtures("everything_is_hard")
@examples(40)
@given(case=mixed_cases(10, 14, shape="general"), objective=st.sampled_from(["edges", "vertices"]))
def test_short_runs_add_up_to_a_proof_of_the_optimum(tmp_path_factory, case, objective):
    options = case.options | {"objective": objective}
    assume(not case.function)
    labelled, path = labelled_from(case.graph, **options), tmp_path_factory.mktemp("run") / "proof.checkpoint"
    truth, bound = mc.solve(case.graph, method="exhaustive", **options).value, labelled.instance.m
    for turn in range(40):
        result = run_for(4 + turn, labelled, path)
        assert result.value <= truth <= result.bound <= bound
        bound = result.bound
        if not any(component["proof"] for component in checkpoint_file.read(path)["components"]):
            break
    assert result.status == "optimal" or not result.engine  # a single saving makes no doll


@pytest.mark.parametrize("weak", [False, True])
def test_a_resumed_proof_takes_what_presolve_left_and_goes_on_from_its_cases(tmp_path, weak):
    labelled, path = labelled_from(families.grid(5, 5), 2, 1 - weak, weak=weak), tmp_path / "proof.checkpoint"
    results = [run_for(12, labelled, path)]
    with patch("milp_contract.solver.exact.probe", side_effect=AssertionError):
        while results[-1].status != "optimal" and len(results) < 30:
            results.append(run_for(12, labelled, path, workers=1 + len(results) % 2))
    assert len(results) > 2 and "left of the next bound" in results[1].notices[-1]
    assert results[-1].value == results[-1].bound == mc.solve(families.grid(5, 5), 2, 1 - weak, weak=weak).value


def test_a_finished_run_is_not_repeated(tmp_path):
    first = mc.solve(GRID, 2, 1, checkpoint=tmp_path / "new" / "run")
    with patch("milp_contract.solver.exact.probe", side_effect=AssertionError):
        again = mc.solve(GRID, 2, 1, checkpoint=tmp_path / "new" / "run")
    assert (again.status, again.value, again.method, again.engine) == ("optimal", 20, first.method, first.engine)
    assert "resumed from the checkpoint" in again.notices[-1] and "value 20, bound 20" in again.notices[-1]


def test_a_heuristic_does_not_take_the_credit_for_a_saved_proof(tmp_path):
    first = mc.solve(GRID, 2, 1, checkpoint=tmp_path)
    again = mc.solve(GRID, 2, 1, checkpoint=tmp_path, method="greedy")
    assert (again.status, first.method, again.method) == ("optimal", "cuts", "cuts+greedy")


def test_a_refused_checkpoint_says_what_it_is_about(tmp_path):
    nx.set_edge_attributes(graph := nx.path_graph(4), 0.1, "length")
    mc.solve(graph, "4/3", 0.25, weak=True, keep=[0], checkpoint=tmp_path)
    about = "4 vertices, 3 edges, alpha 4/3, beta 0.25, weak, objective edges, with keep"
    with pytest.raises(mc.InputError, match=rf"\({about}\).* in the same order"):
        mc.solve(graph, "4/3", 0.25, weak=True, checkpoint=tmp_path)


@pytest.mark.parametrize(
    "change",
    [
        {"beta": 2},
        {"alpha": 3},
        {"weak": True},
        {"objective": "vertices"},
        {"keep": [next(iter(GRID))]},
        {"apart": [list(GRID)[:2]]},
        {"merge": list(GRID.edges)[:1]},
        {"graph": families.with_random_lengths(GRID, 2, 1)},
        {"graph": families.grid(4, 5)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_the_checkpoint_of_another_instance_is_refused_and_left_alone(tmp_path, change):
    asked = {"graph": GRID, "alpha": 2, "beta": 1, "checkpoint": tmp_path}
    mc.solve(**asked)
    before = (tmp_path / checkpoint_file.NAME).read_bytes()
    with pytest.raises(mc.InputError, match=r"checkpoint .* is about another"):
        mc.solve(**asked | change)
    assert (tmp_path / checkpoint_file.NAME).read_bytes() == before


def test_a_damaged_checkpoint_is_named_and_left_alone(tmp_path):
    mc.solve(GRID, 2, 1, checkpoint=tmp_path)
    whole = (path := tmp_path / checkpoint_file.NAME).read_bytes()
    cut = [whole[:size] for size in range(0, len(whole) - 1, 23)]
    for content in *cut, whole.replace(b'"bound":20', b'"bound":19'), bytes(len(whole)), b"[]\n", b"\xff" + whole:
        path.write_bytes(content)
        with pytest.raises(mc.InputError, match=r"checkpoint .* is damaged"):
            mc.solve(GRID, 2, 1, checkpoint=tmp_path)
        assert path.read_bytes() == content
    path.write_bytes(whole.replace(b'"version": 1', b'"version": 9'))
    with pytest.raises(mc.InputError, match=r"checkpoint .* has version 9"):
        mc.solve(GRID, 2, 1, checkpoint=tmp_path)
    path.write_bytes(whole.replace(b"\n", b"\r\n"))  # as a copy between systems may
    assert mc.solve(GRID, 2, 1, checkpoint=tmp_path).value == 20


def test_a_checkpoint_with_a_right_checksum_and_a_wrong_answer_or_bound_is_refused(tmp_path):
    mc.solve(GRID, 2, 1, checkpoint=tmp_path)
    content = checkpoint_file.read(path := tmp_path / checkpoint_file.NAME)
    for wrong in {"answer": list(range(24))}, {"components": [content["components"][0] | {"bound": 19}]}:
        checkpoint_file.write(path, content | wrong)
        with pytest.raises(mc.InputError, match=r"checkpoint .* is damaged"):
            mc.solve(GRID, 2, 1, checkpoint=tmp_path)


def test_a_full_disk_costs_neither_the_checkpoint_nor_the_run(tmp_path):
    mc.solve(GRID, 2, 1, checkpoint=tmp_path, method="greedy")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with patch.object(os, "fsync", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        result = mc.solve(GRID, 2, 1, checkpoint=tmp_path)
    assert result.status == "optimal" and "checkpoint was not saved" in result.notices[-1]
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_failed_check_on_the_solver_leaves_the_answer_and_no_bound(tmp_path):
    labelled, path = labelled_from(families.grid(5, 5), 2, 1), tmp_path / "proof.checkpoint"
    first = run_for(12, labelled, path)
    with patch.object(CutsModel, "admits", return_value=False), pytest.raises(mc.SolverError):
        run_for(10**6, labelled, path)
    content = checkpoint_file.read(path)
    assert content["components"] == [] and labelled.instance.value(content["answer"]) >= first.value > 0
    assert run_for(10**6, labelled, path).value == mc.solve(families.grid(5, 5), 2, 1).value


def test_what_a_checkpoint_cannot_do_is_refused_before_any_work(tmp_path):
    (tmp_path / "file").touch()
    for options, message in [
        ({"beta": 1, "certificate": tmp_path / "proof.gz"}, "certificate does not go with a checkpoint"),
        ({"tolerance": lambda d: d / 2}, "checkpoint needs alpha or beta"),
        ({"beta": 1, "checkpoint": tmp_path / "file"}, "not a folder"),
        ({"beta": 1, "checkpoint": True}, "named by the path of its folder"),
    ]:
        with pytest.raises(mc.InputError, match=message):
            mc.solve(GRID, **{"checkpoint": tmp_path / "run"} | options)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
    with checkpoint_file.claimed(tmp_path), pytest.raises(mc.InputError, match="another run is using the checkpoint"):
        mc.solve(GRID, 2, 1, checkpoint=tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_a_run_that_is_killed_goes_on_from_what_it_saved(tmp_path, ending):
    instance = Path(__file__).parents[2] / "instances/open/grid-14x14-lengths.json"
    words, path = ["solve", str(instance), "--json", "--checkpoint", str(tmp_path)], tmp_path / checkpoint_file.NAME

    def saved():
        return (checkpoint_file.read(path) or {"components": [{"proof": None}]})["components"][0]

    with started("-c", "from milp_contract.cli import main; main()", *words, stdout=subprocess.PIPE) as run:
        until(lambda: saved()["proof"])
        run.send_signal(ending)
        printed = run.communicate()[0]
    bound = saved()["bound"]
    assert ending == signal.SIGKILL or json.loads(printed)["bound"] == bound
    (draft := tmp_path / f".{'0' * 16}.checkpoint").touch()
    done = CliRunner().invoke(main, [*words, "--time-limit", "0"])
    assert json.loads(done.stdout)["bound"] == bound and done.stderr.count("resumed from the checkpoint") == 1
    assert saved()["proof"] and not draft.exists()
